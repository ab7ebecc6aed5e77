-- The stocks that have data.
-- Key: stock
WITH named AS (
    SELECT name AS stock, min(species) AS species
    FROM name_record
    WHERE kind = 'stock' AND has_data
    GROUP BY name
),

-- An early, late or pooled run is of the species of the stock it comes from.
split AS (
    SELECT value AS stock, min(whole.species) AS species
    FROM assumption
    INNER JOIN name_record AS whole ON whole.kind = 'stock' AND whole.name = assumption.stock
    WHERE assumption.name IN ('early_run', 'late_run', 'pooled_into')
    GROUP BY value
),

described AS (
    SELECT stock, arg_max(region, load_id) AS region, arg_max(nation, load_id) AS nation, arg_max(note, load_id) AS note
    FROM stock_description
    GROUP BY stock
)

SELECT named.stock, coalesce(named.species, split.species) AS species, described.region, described.nation,
    described.note
FROM named
LEFT JOIN split USING (stock)
LEFT JOIN described USING (stock)

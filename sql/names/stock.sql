-- The stocks that have data.
-- Key: stock
WITH named AS (
    SELECT name AS stock, min(species) AS species
    FROM name_record
    WHERE kind = 'stock' AND has_data
    GROUP BY name
),

described AS (
    SELECT stock, arg_max(region, load_id) AS region, arg_max(note, load_id) AS note
    FROM stock_description
    GROUP BY stock
)

SELECT named.stock, named.species, described.region, described.note
FROM named
LEFT JOIN described USING (stock)

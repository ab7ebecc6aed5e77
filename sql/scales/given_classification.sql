-- The classification matrices that were loaded, with each row rescaled to sum to 1.
-- Key: species, year, age, model, stock, classified_as
WITH latest AS (
    SELECT given.* REPLACE (coalesce(given.species, stock.species, sole.species) AS species)
    FROM reported_classification AS given
    CROSS JOIN sole_species AS sole
    LEFT JOIN stock ON stock.stock = given.stock
    QUALIFY load_id = max(load_id) OVER (PARTITION BY given.species, year, age, name_key(model))
)

SELECT
    latest.species,
    year,
    age,  -- The age it holds for; empty for all ages.
    name_key(model) AS model,
    latest.stock,  -- The true stock.
    coalesce(named.stock, classified_as) AS classified_as,
    proportion / sum(proportion) OVER (PARTITION BY latest.species, year, age, name_key(model), latest.stock)
        AS proportion,  -- Share of the true stock's fish that were so classified.
    sample_size  -- Fish in the true stock's standard.
FROM latest
LEFT JOIN stock AS named ON name_key(named.stock) = name_key(classified_as)

-- The classified counts that were loaded. For each sample, the later load is used.
-- Key: species, year, fishery, period, age, model, stock
SELECT
    coalesce(given.species, stock.species, sole.species) AS species,
    year,
    fishery,
    period,
    age,  -- Their age; empty for all ages.
    name_key(model) AS model,
    given.stock,  -- The stock they were classified as.
    classified  -- Fish.
FROM classified_count AS given
CROSS JOIN sole_species AS sole
LEFT JOIN stock ON stock.stock = given.stock
QUALIFY load_id = max(load_id) OVER (PARTITION BY fishery, given.species, year, name_key(period), age)

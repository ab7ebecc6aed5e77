-- The assumptions in force, a row a year.
-- Key: scenario, stock, year, name, fishery, item, value
-- Separate for each: stock
-- Stored: no
SELECT
    scenario,
    stock,
    unnest(generate_series(first_year, last_year))::INTEGER AS year,
    name,  -- Which assumption this is.
    fishery,
    item,  -- The rating, age, date or area it is about.
    value,  -- What is assumed.
    is_bounded  -- True if its row gives both a first and a last year.
FROM assumption_in_force
WHERE value IS NOT NULL

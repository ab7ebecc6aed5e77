-- The assumptions in force in each year, as the map of stock_rule. Join it USING (scenario, stock, year).
-- The rows with no stock serve mixed catches.
-- Key: scenario, stock, year
-- Stored: no
-- Separate for each: stock
SELECT
    scenario,
    stock,
    unnest(generate_series(first_year, last_year))::INTEGER AS year,
    rule  -- Each assumption's name, with its fishery or item, and its value.
FROM stock_rule

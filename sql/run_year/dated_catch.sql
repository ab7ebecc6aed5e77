-- The rows of catch, each in the year of its run.
-- Restates: catch
-- Separate for each: stock
SELECT catch.* REPLACE (
    run_year(year, date, CASE WHEN of_fishery.is_own OR catch.stock IS NULL THEN of_fishery.start ELSE of_stock.start END) AS year
)
FROM catch
LEFT JOIN run_year_start AS of_stock ON of_stock.stock = catch.stock
LEFT JOIN run_year_start AS of_fishery ON of_fishery.fishery = catch.fishery

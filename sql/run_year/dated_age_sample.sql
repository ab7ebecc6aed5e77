-- The rows of age_sample, each in the year of its run.
-- Restates: age_sample
-- Separate for each: stock
SELECT age_sample.* REPLACE (
    run_year(year, date, CASE WHEN of_fishery.is_own OR age_sample.stock IS NULL THEN of_fishery.start ELSE of_stock.start END) AS year
)
FROM age_sample
LEFT JOIN run_year_start AS of_stock ON of_stock.stock = age_sample.stock
LEFT JOIN run_year_start AS of_fishery ON of_fishery.fishery = age_sample.fishery

-- The rows of reported_curve, each in the year of its run.
-- Restates: reported_curve
-- Separate for each: stock
SELECT reported_curve.* REPLACE (
    run_year(year, date, CASE WHEN of_fishery.is_own OR reported_curve.stock IS NULL THEN of_fishery.start ELSE of_stock.start END) AS year
)
FROM reported_curve
LEFT JOIN run_year_start AS of_stock ON of_stock.stock = reported_curve.stock
LEFT JOIN run_year_start AS of_fishery ON of_fishery.fishery = reported_curve.fishery

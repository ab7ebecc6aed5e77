-- The rows of tag_recovery, each in the year of its run.
-- Restates: tag_recovery
-- Separate for each: stock
SELECT tag_recovery.* REPLACE (
    run_year(year, date, CASE WHEN of_fishery.is_own OR tag_recovery.stock IS NULL THEN of_fishery.start ELSE of_stock.start END) AS year
)
FROM tag_recovery
LEFT JOIN run_year_start AS of_stock ON of_stock.stock = tag_recovery.stock
LEFT JOIN run_year_start AS of_fishery ON of_fishery.fishery = tag_recovery.fishery

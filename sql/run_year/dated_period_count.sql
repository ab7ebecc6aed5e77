-- The rows of period_count, each in the year of its run.
-- Restates: period_count
-- Separate for each: stock
SELECT period_count.* REPLACE (run_year(year, date, start) AS year)
FROM period_count
LEFT JOIN run_year_start USING (stock)

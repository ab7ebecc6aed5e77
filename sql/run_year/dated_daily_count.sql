-- The rows of daily_count, each in the year of its run.
-- Restates: daily_count
-- Separate for each: stock
SELECT daily_count.* REPLACE (run_year(year, date, start) AS year)
FROM daily_count
LEFT JOIN run_year_start USING (stock)

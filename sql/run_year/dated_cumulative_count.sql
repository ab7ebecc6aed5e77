-- The rows of cumulative_count, each in the year of its run.
-- Restates: cumulative_count
-- Separate for each: stock
SELECT cumulative_count.* REPLACE (run_year(year, date, start) AS year)
FROM cumulative_count
LEFT JOIN run_year_start USING (stock)

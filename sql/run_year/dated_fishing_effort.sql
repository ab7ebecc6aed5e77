-- The rows of fishing_effort, each in the year of its run.
-- Restates: fishing_effort
SELECT fishing_effort.* REPLACE (run_year(year, date, start) AS year)
FROM fishing_effort
LEFT JOIN run_year_start USING (fishery)

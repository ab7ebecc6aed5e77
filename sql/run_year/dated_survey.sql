-- The rows of survey, each in the year of its run.
-- Restates: survey
-- Separate for each: stock
SELECT survey.* REPLACE (run_year(year, date, start) AS year)
FROM survey
LEFT JOIN run_year_start USING (stock)

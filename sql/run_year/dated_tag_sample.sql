-- The rows of tag_sample, each in the year of its run.
-- Restates: tag_sample
-- Separate for each: stock
SELECT tag_sample.* REPLACE (run_year(year, date, start) AS year)
FROM tag_sample
LEFT JOIN run_year_start USING (stock)

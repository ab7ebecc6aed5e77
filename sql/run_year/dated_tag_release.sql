-- The rows of tag_release, each in the year of its run.
-- Restates: tag_release
SELECT tag_release.* REPLACE (run_year(year, date, start) AS year)
FROM tag_release
LEFT JOIN run_year_start USING (fishery)

-- Each fishery's effort by day; and, with no date, by year: as reported, or else the sum of its days.
-- Key: fishery, year, date
WITH latest AS (
    SELECT * FROM dated_fishing_effort QUALIFY load_id = max(load_id) OVER (PARTITION BY fishery, year, date, name_key(area))
)

SELECT
    fishery,
    year,
    date,
    strict_sum(effort) AS effort,  -- The effort; empty if unknown.
    CASE WHEN count(area) = count(*) THEN list_sort(list(DISTINCT name_key(area))) END AS areas  -- The areas it covers, if it is by area.
FROM latest
WHERE date IS NOT NULL
GROUP BY fishery, year, date
UNION ALL
SELECT fishery, year, NULL, strict_sum(effort), NULL
FROM (FROM latest QUALIFY date IS NULL OR count(date) OVER (PARTITION BY fishery,
    year) = count(*) OVER (PARTITION BY fishery, year)) AS whole
GROUP BY fishery, year

--: effort = sum(effort) given effort
--:   effort <- /latest.effort
--: effort = sum(day)
--:   day <- /latest.effort by fishery, year
--: @latest key fishery, year, date, area
--: latest.effort = reported
--:   reported <- dated_fishing_effort.effort by source, fishery, year, date, area

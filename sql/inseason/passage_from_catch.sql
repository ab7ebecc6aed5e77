-- The escapement that the catch gives for days with no counter, dated as it would have passed one.
-- Key: scenario, stock, year, date
-- Empty without: abundance_from_fishery
SELECT
    scenario,
    stock,
    year,
    date + coalesce(day.lag, 0) AS date,
    escapement AS fish,
    season.se * season.se * coalesce(ratio(escapement, season.fish), 0) AS variance,  -- The day's part of the season's variance.
    day.has_counts  -- True if the year has any counts.
FROM by_scenario.daily_abundance AS day
INNER JOIN by_scenario.escapement_beyond_counts AS season USING (scenario, stock, year)
WHERE method <> 'counted'

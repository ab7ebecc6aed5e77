-- The escapement that the catch gives for days with no counter, dated as it would have passed one.
-- Key: scenario, stock, year, date
SELECT
    scenario,
    stock,
    year,
    date + coalesce(day.lag, 0) AS date,
    escapement AS fish,
    season.se * season.se * coalesce(ratio(escapement, season.fish), 0) AS variance,  -- The day's part of the season's variance.
    day.has_counts  -- True if the year has any counts.
FROM daily_abundance AS day
INNER JOIN escapement_beyond_counts AS season USING (scenario, stock, year)
WHERE method <> 'counted'

--: @shows day.date AS fishing_date
--: fish = escapement
--:   escapement <- daily_abundance.escapement by stock, year, date=fishing_date

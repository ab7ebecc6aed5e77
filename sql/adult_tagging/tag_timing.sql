-- The dates of the catch, of all releases, and of the releases that each stock's recoveries came from: for each
-- fishery of release, and for all together. Each stock's mean is tested against the other two, taken as exact.
-- Days are days of the year, and quartiles are the first day by which that share is reached.
-- Key: scenario, species, year, fishery, series, stock
WITH running AS (
    SELECT
        *,
        sum(fish) OVER (own ORDER BY day) / sum(fish) OVER own + 1e-12 AS share_by_then,
        sum(fish * day) OVER own / sum(fish) OVER own AS mean_day
    FROM tag_day
    WINDOW own AS (PARTITION BY scenario, species, year, fishery, series, stock)
),

summary AS (
    SELECT
        scenario, species, year, fishery, series, stock,
        sum(fish) AS n,
        any_value(mean_day) AS mean,
        CASE WHEN n > 1 THEN sqrt(sum(fish * power(day - mean_day, 2)) / (n - 1)) END AS sd_days,
        min(day) AS first_day,
        min(day) FILTER (WHERE share_by_then >= 0.25) AS lower_quartile,
        min(day) FILTER (WHERE share_by_then >= 0.5) AS median_day,
        min(day) FILTER (WHERE share_by_then >= 0.75) AS upper_quartile,
        max(day) AS last_day
    FROM running
    GROUP BY scenario, species, year, fishery, series, stock
),

tested AS (
    SELECT
        *,
        CASE WHEN stock IS NOT NULL AND first_day < last_day THEN sqrt(n) / sd_days END AS per_day,
        per_day * (mean - max(mean) FILTER (WHERE series = 'releases') OVER study) AS t_releases,
        per_day * (mean - max(mean) FILTER (WHERE series = 'catch') OVER study) AS t_catch
    FROM summary
    WINDOW study AS (PARTITION BY scenario, species, year, fishery)
)

SELECT
    scenario,
    species,
    year,
    fishery,  -- The fishery of release; empty for all together.
    series,  -- catch, releases or recovered.
    stock,  -- For recovered tags, their stock.
    n AS fish,  -- Fish or tags that have a date.
    make_date(year, 1, 1) + round(mean - 1)::INTEGER AS mean_date,  -- The mean, to the nearest day.
    mean AS mean_day,  -- The mean.
    sd_days,  -- Standard deviation, in days.
    first_day,  -- The earliest.
    lower_quartile,  -- A quarter are by this day.
    median_day,  -- Half are by this day.
    upper_quartile,  -- Three quarters are by this day.
    last_day,  -- The latest.
    t_releases,  -- Student's t against the mean of all releases.
    f_p_value(t_releases * t_releases, 1, n - 1) AS p_releases,  -- Its two-sided p-value.
    t_catch,  -- Student's t against the mean of the catch.
    f_p_value(t_catch * t_catch, 1, n - 1) AS p_catch  -- Its two-sided p-value.
FROM tested

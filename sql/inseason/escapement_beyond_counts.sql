-- Each year's escapement after its counter is out, or with none, from the daily abundances. It is unknown if any day's is.
-- The standard error holds the error of the slope, each open day's scatter about it in proportion to its catch, and the error
-- of interpolation, which is measured by interpolating the days that need none. Without counts there is none.
-- Key: scenario, stock, year
WITH placed AS (
    SELECT
        *,
        -- A day's abundance counts for itself, and for half of the closed days on each side of it.
        (coalesce(lead(date) OVER season - date, 1) + coalesce(date - lag(date) OVER season, 1)) / 2 AS weight,
        coalesce(lead(date) OVER season - date, 1) - 1 AS closed,
        (abundance + lead(abundance) OVER season) / 2 AS level,
        CASE WHEN lead(date) OVER season - lag(date) OVER season = 2
            THEN (lead(abundance) OVER season + lag(abundance) OVER season) / 2 END AS between_neighbours
    FROM daily_abundance
    WHERE method <> 'interpolated'
    WINDOW season AS (PARTITION BY scenario, stock, year ORDER BY date)
),

errors AS (
    SELECT
        scenario, stock, year,
        sum(weight * catch) FILTER (WHERE method = 'catch rate') AS weighted_catch,
        sum(power(weight * catch, 2)) FILTER (WHERE method = 'catch rate') AS weighted_squares,
        -- A day differs from the mean of its neighbours by one and a half times its own variance.
        ratio(sum(power(abundance - between_neighbours, 2)), sum(power(between_neighbours, 2) + 0 * abundance)) / 1.5
        * sum(level * level * (closed + closed * closed / 2)) AS gap_variance
    FROM placed
    GROUP BY scenario, stock, year
),

estimated_days AS (
    SELECT
        scenario, stock, year, any_value(has_counts) AS has_counts, any_value(lag) AS lag, min(date) AS first_date,
        max(date) AS last_date, count(*) FILTER (WHERE method <> 'interpolated') AS open_days,
        count(*) FILTER (WHERE method = 'interpolated') AS closed_days, strict_sum(catch) AS catch,
        sum(effort) AS effort, strict_sum(escapement) AS fish,
        ratio(sum(escapement * (method = 'interpolated')::INTEGER), fish) AS share_interpolated
    FROM daily_abundance
    WHERE method <> 'counted'
    GROUP BY scenario, stock, year
)

SELECT
    scenario,
    stock,
    year,
    has_counts,  -- True if the year has any counts.
    lag,  -- Days from the fishery to the counter.
    first_date,  -- First day that is estimated.
    last_date,  -- Last open day.
    open_days,  -- Days whose abundance comes from their catch.
    closed_days,  -- Days that are interpolated.
    effort,  -- Effort on all those days.
    catch,  -- Their catch.
    fish,  -- Their escapement.
    CASE WHEN fish IS NOT NULL THEN sqrt(gap_variance + residual_squares / catch_squares * n / (n - 1)
        * (weighted_squares + weighted_catch * weighted_catch * catch_fourths / (catch_squares * catch_squares))) END
            AS se,
    share_interpolated  -- Share of the escapement that is on closed days.
FROM estimated_days
INNER JOIN errors USING (scenario, stock, year)
LEFT JOIN catch_rate USING (scenario, stock, year)

--: fish = sum(day)
--:   day <- daily_abundance.escapement where that.method <> 'counted'

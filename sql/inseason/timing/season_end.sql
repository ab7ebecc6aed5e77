-- When a counter may come out. The 1% rule is met on the third day in a row whose fish are under 1% of those so far,
-- once the stock's usual midpoint has passed. A season in progress is judged on its days to date.
-- Key: scenario, stock, year
WITH usual AS (
    SELECT scenario, stock, avg(day_50) AS day_50, max(day_95) AS day_95
    FROM season_timing
    WHERE fishery IS NULL AND NOT is_cut_short
    GROUP BY scenario, stock
),

daily AS (
    SELECT
        *,
        count(*) FILTER (WHERE fish < 0.01 * fish_to_date AND coalesce(uncounted, 0) = 0) OVER (
            PARTITION BY scenario, stock, year ORDER BY date ROWS 2 PRECEDING
        ) = 3 AND day >= day_50 AS is_quiet
    FROM timing_day
    INNER JOIN usual USING (scenario, stock)
    WHERE fishery IS NULL
)

SELECT
    scenario,
    stock,
    year,
    make_date(year, 1, 1) + (any_value(day_95) - 1)::INTEGER AS safe_date,  -- By this date 95% had passed in every whole season.
    min(date) FILTER (WHERE is_quiet) AS rule_date,  -- The day on which the 1% rule was first met.
    1 - arg_min(share_to_date, date) FILTER (WHERE is_quiet) AS share_after  -- Share of the season's fish that came after that.
FROM daily
GROUP BY scenario, stock, year

-- Net fish upstream on every day from a site's first count of the season to its last.
-- A day with no count is unknown, unless the assumption missed_days fills it.
-- Key: scenario, stock, site, year, date
WITH counted AS (
    SELECT
        scenario.scenario,
        daily.stock,
        daily.site,
        daily.year,
        daily.date,
        -- Downstream counts alone do not show that the upstream fish were counted.
        CASE WHEN bool_or(daily.direction = 'upstream') THEN
            strict_sum(CASE WHEN daily.direction = 'downstream' THEN -daily.fish ELSE daily.fish END)
        END AS fish,
        strict_sum(daily.se * daily.se) AS variance,
        bool_or(daily.is_estimated) AS is_estimated,
        any_value(rules.rule['missed_days']) AS missed_days
    FROM daily_count AS daily
    CROSS JOIN scenario
    LEFT JOIN rules(['missed_days', 'count_jacks']) AS rules
        ON rules.scenario = scenario.scenario AND rules.stock = daily.stock AND rules.year = daily.year
    WHERE daily.maturity IS DISTINCT FROM 'jack' OR rules.rule['count_jacks'] IS DISTINCT FROM 'no'
    GROUP BY scenario.scenario, daily.stock, daily.site, daily.year, daily.date
),

-- Each counted day is followed by the missed days up to the next counted one.
stretch AS (
    SELECT
        *,
        lead(fish) OVER season AS next_fish,
        coalesce(lead(date) OVER season - date, 1) AS days
    FROM counted
    WHERE fish IS NOT NULL
    WINDOW season AS (PARTITION BY scenario, stock, site, year ORDER BY date)
),

every_day AS (
    SELECT *, unnest(range(days))::INTEGER AS step FROM stretch
)

SELECT
    scenario,
    stock,
    site,
    year,
    date + step AS date,
    CASE
        WHEN step = 0 THEN fish
        WHEN missed_days = 'interpolate' THEN fish + (next_fish - fish) * step / days
        WHEN missed_days = 'zero' THEN 0
    END AS fish,
    CASE WHEN step = 0 THEN variance END AS variance,  -- Variance of the day's figure.
    step > 0 AS is_missed,  -- True if the day has no count.
    step = 0 AND is_estimated AS is_estimated  -- True if the source estimated the day's figure.
FROM every_day

-- Each counted period at a tower, with the hours of the day that it stands for and the variance it adds.
-- By default a missed period takes the mean of its 8-hour shift, and a missed shift the mean of the day's others.
-- The assumption missed_periods can use the daily pattern of the season's whole days, or zero, in its place.
-- The variance is V5 for a systematic sample, from differences of five periods in a row.
-- Method: Reynolds, Woody, Gove and Fair 2007, American Fisheries Society Symposium 54.
-- Key: scenario, stock, site, year, date, hour
-- Separate for each: stock
WITH hourly AS (
    SELECT stock, site, year, date, hour, sum(minutes) AS minutes, sum(fish) AS fish
    FROM dated_period_count
    WHERE fish IS NOT NULL
    GROUP BY stock, site, year, date, hour
),

placed AS (
    SELECT
        *,
        60 * fish / minutes AS rate,
        count(*) OVER (PARTITION BY stock, site, year, date) AS day_hours,
        count(*) OVER (PARTITION BY stock, site, year, date, hour // 8) AS shift_hours,
        count(*) OVER (PARTITION BY stock, site, year) AS season_hours,
        lag(rate, 2) OVER season / 2 - lag(rate) OVER season + rate - lead(rate) OVER season + lead(rate,
            2) OVER season / 2
            AS difference
    FROM hourly
    WINDOW season AS (PARTITION BY stock, site, year ORDER BY date, hour)
),

patterned AS (
    SELECT
        *,
        ratio(
            sum(rate) FILTER (WHERE day_hours = 24) OVER (PARTITION BY stock, site, year, hour),
            sum(rate) FILTER (WHERE day_hours = 24) OVER (PARTITION BY stock, site, year)
        ) AS usual_share
    FROM placed
),

weighted AS (
    SELECT
        scenario.scenario,
        patterned.*,
        CASE
            WHEN day_hours = 24 OR rules.rule['missed_periods'] = 'zero' THEN 1
            WHEN rules.rule['missed_periods'] = 'daily pattern'
                THEN CASE WHEN sum(usual_share) OVER one_day > 0 THEN 1 / sum(usual_share) OVER one_day END
            ELSE 24 / shift_hours / round(sum(1 / shift_hours) OVER one_day)
        END AS hours
    FROM patterned
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE day_hours >= coalesce(as_number(rules.rule['least_tower_periods']), 1)
    WINDOW one_day AS (PARTITION BY scenario.scenario, patterned.stock, site, year, date)
)

SELECT
    --: @main fish
    --: @shows day_hours
    scenario,
    stock,
    site,
    year,
    date,
    hour,  -- Hour of the day, 0 to 23.
    --: minutes = sum(minutes)
    --:   minutes <- dated_period_count.minutes where that.fish IS NOT NULL
    minutes,  -- Minutes counted.
    --: counted_fish = sum(count)
    --:   count <- dated_period_count.fish where that.fish IS NOT NULL
    fish AS counted_fish,  -- Net fish upstream in those minutes.
    --: hours = 1 if day_hours = 24
    --:   "Every hour of the day was sampled."
    --: hours given pattern
    --:   "The day's missed hours are filled by the daily pattern of the season's whole days."
    --:   pattern <- assumption.missed_periods where that.value = 'daily pattern'
    --:   whole_days <- /pattern.days by stock, site, year
    --:   under least_tower_periods
    --: hours
    --:   "The hours that the period stands for: its own, and its part of those that were missed."
    --:   under missed_periods; least_tower_periods
    hours,  -- Hours of the day that the period stands for.
    --: fish = 60 * count / minutes * hours
    --:   count <- counted_fish
    rate * hours AS fish,  -- The count expanded to those hours.
    CASE WHEN season_hours > 4 THEN
        hours * greatest(hours - minutes / 60, 0) * coalesce(difference * difference,
            0) / 3.5 * season_hours / (season_hours - 4)
    END AS variance  -- Its part of the variance of the season's total.
FROM weighted

--: @pattern is SELECT stock, site, year, count(DISTINCT date) AS days, list(DISTINCT date) AS dates FROM placed WHERE
--:       day_hours = 24 GROUP BY ALL
--: pattern.days
--:   "Days on which every hour was sampled."
--:   count <- dated_period_count.fish by stock, site, year where list_contains(this.dates, that.date)

-- Net fish upstream on each day that has a count, at each site: a daily count, or else a tower's expanded periods.
-- A day is unknown if any of its rows is blank, or if only downstream fish were counted.
-- Key: scenario, stock, site, year, date
-- Separate for each: stock
WITH daily AS (
    SELECT
        scenario.scenario,
        daily.stock,
        daily.site,
        daily.year,
        daily.date,
        min(daily.period) AS period,
        CASE WHEN bool_or(daily.direction = 'upstream') THEN
            strict_sum(CASE WHEN daily.direction = 'downstream' THEN -daily.fish ELSE daily.fish END)
        END AS fish,
        sum(CASE WHEN daily.direction = 'downstream' THEN -daily.fish ELSE daily.fish END) AS part_counted,
        sum(daily.se * daily.se) AS variance,
        bool_or(daily.is_estimated) AS is_estimated,
        false AS is_tower
    FROM dated_daily_count AS daily
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE daily.maturity IS DISTINCT FROM 'jack' OR rules.rule['count_jacks'] IS DISTINCT FROM 'no'
    GROUP BY scenario.scenario, daily.stock, daily.site, daily.year, daily.date
    UNION ALL
    SELECT scenario, stock, site, year, date, NULL, strict_sum(fish), NULL, strict_sum(variance), false, true
    FROM tower_period
    GROUP BY scenario, stock, site, year, date
)

SELECT
    scenario,
    stock,
    site,
    year,
    date,
    period,
    fish,
    part_counted,  -- Net fish in the rows that have a number, though others may be blank.
    variance,  -- Variance of the day's figure.
    is_estimated,  -- True if the source estimated the day's figure.
    is_tower  -- True if it is expanded from a tower's periods.
FROM daily
QUALIFY row_number() OVER (PARTITION BY scenario, stock, site, year, date ORDER BY fish IS NULL, is_tower) = 1

--: fish = sum(60 * count / minutes * hours) if is_tower
--:   "Each period's count, expanded to the hours that it stands for."
--:   count <- tower_period.counted_fish
--:   minutes, hours <- tower_period.{role}
--: fish, part_counted = sum(upstream) - sum(downstream) given no_jacks
--:   upstream <- dated_daily_count.fish by stock, site, year, date, direction='upstream'
--:       where that.maturity IS DISTINCT FROM 'jack' AND (that.fish IS NOT NULL OR this.{column} IS NULL)
--:   downstream <- dated_daily_count.fish by stock, site, year, date, direction='downstream'
--:       where that.maturity IS DISTINCT FROM 'jack' AND (that.fish IS NOT NULL OR this.{column} IS NULL)
--:   no_jacks <- assumption.count_jacks where that.value = 'no'
--: fish, part_counted = sum(upstream) - sum(downstream)
--:   upstream <- dated_daily_count.fish by stock, site, year, date, direction='upstream'
--:       where that.fish IS NOT NULL OR this.{column} IS NULL
--:   downstream <- dated_daily_count.fish by stock, site, year, date, direction='downstream'
--:       where that.fish IS NOT NULL OR this.{column} IS NULL
--:   under count_jacks

-- The share of each day's fish that belongs to a stock's early run and to its late run.
-- The late run's share comes from the points of a time-of-entry curve, joined by straight lines; or from a
-- logistic curve that rises from 5% to 95% over late_run_overlap days; or it steps from 0 to 1 on one day.
-- Key: scenario, stock, year, date, run_stock
WITH seen AS (
    SELECT stock, year, min(date) AS first_date, max(date) AS last_date
    FROM (
        SELECT stock, year, date FROM dated_daily_count
        UNION ALL
        SELECT stock, year, date FROM dated_period_count
        UNION ALL
        SELECT stock, year, date FROM passage_from_catch
        UNION ALL
        SELECT stock, year, date FROM site_passage WHERE is_tail
    ) AS counted
    GROUP BY stock, year
),

split_day AS (
    SELECT
        rules.scenario,
        seen.stock,
        seen.year,
        rules.rule,
        first_date + unnest(range(last_date - first_date + 1))::INTEGER AS date
    FROM yearly_rule AS rules
    INNER JOIN seen USING (stock, year)
    WHERE coalesce(rules.rule['early_run'], rules.rule['late_run']) IS NOT NULL
),

placed AS (
    SELECT
        *,
        date - day_in_season(rule['late_run_starts'], date) AS days_on,
        as_number(rule['late_run_overlap']) AS overlap,
        list_sort([
            {'days': day_in_season(point.key[-5:], date) - date, 'share': as_number(point.value)}
            FOR point IN map_entries(rule) IF starts_with(point.key, 'late_run_share|') AND point.value IS NOT NULL
        ]) AS curve,
        list_filter(curve, lambda point: point.days <= 0)[-1] AS behind,
        list_filter(curve, lambda point: point.days > 0)[1] AS ahead
    FROM split_day
),

shared AS (
    SELECT
        *,
        CASE
            WHEN len(curve) > 0 THEN coalesce(
                behind.share - (ahead.share - behind.share) * behind.days / (ahead.days - behind.days), behind.share,
                    ahead.share
            )
            WHEN overlap > 0 THEN (1 + tanh(ln(19) * days_on / overlap)) / 2
            ELSE (days_on >= 0)::INTEGER
        END AS late_share,
        unnest(['early_run', 'late_run']) AS part
    FROM placed
)

SELECT
    scenario,
    stock,  -- The stock that was counted.
    year,
    date,
    rule[part] AS run_stock,  -- Its early or late run.
    CASE part WHEN 'late_run' THEN late_share ELSE 1 - late_share END AS proportion
FROM shared
WHERE rule[part] IS NOT NULL

--: @shows part, late_share, len(curve) > 0 AS has_curve, overlap, days_on
--:
--: proportion = late_share if part = 'late_run'
--:   under late_run
--: proportion = 1 - late_share
--:   under early_run
--:
--: late_share if has_curve
--:   "Read from the time-of-entry curve, whose points are joined by straight lines."
--:   under late_run_share
--: late_share = (1 + tanh(log(19) * days_on / overlap)) / 2 if overlap > 0
--:   "A logistic curve, which rises from 5% to 95% over the overlap."
--:   overlap <- assumption.late_run_overlap
--: late_share
--:   "0 before the late run starts, and 1 from that day."
--:   under late_run_starts; late_run_overlap
--:
--: days_on
--:   "Days since the late run started."
--:   under late_run_starts

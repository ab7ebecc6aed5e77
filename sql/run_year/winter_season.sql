-- The stocks whose counts, surveys or samples, and the fisheries whose catches, plainly run across New Year:
-- they have fish on both sides of it within 45 days, or their files put a date in the year beside its own
-- and their longest spell with no fish is not the one over New Year.
-- The start that they suggest is the first of a month, early in their longest spell of 60 days or more with no fish.
-- Key: stock, fishery
WITH seen AS NOT MATERIALIZED (
    SELECT stock, NULL::VARCHAR AS fishery, year, date, fish, load_id, sheet, line FROM daily_count
    UNION ALL
    SELECT stock, NULL, year, date, fish, load_id, sheet, line FROM period_count
    UNION ALL
    SELECT stock, NULL, year, date, sign(fish_to_date), load_id, sheet, line FROM cumulative_count
    UNION ALL
    SELECT stock, NULL, year, date, coalesce(nullif(fish, 0), dead_fish), load_id, sheet, line FROM survey
    UNION ALL
    SELECT stock, NULL, year, date, fish, load_id, sheet, line FROM age_sample WHERE fishery IS NULL
    UNION ALL
    SELECT NULL, fishery, year, date, fish, load_id, sheet, line FROM catch
),

day_with_fish AS (
    SELECT
        stock, fishery, date, strftime(date, '2000-%m-%d')::DATE AS day, sum(fish) AS fish, sum(year - year(date)) AS shift,
        min(source_row(load_id, sheet, line)) AS source,
        lag(date) OVER (PARTITION BY stock, fishery ORDER BY date) AS date_before,
        lag(day) OVER (PARTITION BY stock, fishery ORDER BY day) AS day_before
    FROM seen
    WHERE fish > 0 AND date IS NOT NULL AND coalesce(stock, fishery) IN (
        SELECT coalesce(stock, fishery) FROM seen WHERE dayofyear(date) < 46 OR year <> year(date)
    )
    GROUP BY stock, fishery, date
),

season AS (
    SELECT
        stock,
        fishery,
        max(day - day_before) AS gap,
        366 - (max(day) - min(day)) AS winter_gap,
        arg_max(day_before, (day - day_before, day)) AS last_day,
        last_day(last_day + (gap // 4)::INTEGER) + 1 AS first_day,
        sum(shift) AS shift,
        list({'day': day, 'fish': fish}) AS days,
        list(source ORDER BY date) FILTER (WHERE shift <> 0 OR (year(date) > year(date_before) AND date - date_before <= 45))
            AS sources
    FROM day_with_fish
    GROUP BY stock, fishery
)

SELECT
    stock,
    fishery,
    CASE WHEN gap >= 60 THEN strftime(first_day, '%m-%d') END AS starts,  -- The day, as month-day; empty if fish come all year.
    CASE WHEN shift <> 0 THEN shift > 0 END AS is_named_for_end,  -- Whether the files name a run for the year it ends in; empty if they do not say.
    coalesce(list_sum([own.fish FOR own IN days IF own.day >= first_day]), 0) / list_sum([own.fish FOR own IN days])
        AS share_before,  -- Share of the fish that come before New Year.
    sources[:20] AS sources
FROM season
WHERE sources IS NOT NULL AND winter_gap <= greatest(gap, 46)

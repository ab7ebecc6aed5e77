-- The season's total at a weir, sonar, ladder or tower, summed over its sites. It is unknown if any day is,
-- or if the season is in progress. It holds the days that are estimated from the catch.
-- The standard error holds the error of sampling and of filling gaps. A daily count with none of its own is
-- taken as exact, so a season of such counts and no gaps has no standard error.
-- Key: scenario, stock, year
SELECT
    passage.scenario,
    passage.stock,
    passage.year,
    CASE WHEN count(*) FILTER (WHERE rule['season_in_progress'] = 'yes') = 0 THEN strict_sum(fish) END AS fish,
    CASE
        WHEN count(fish) < count(*) THEN NULL
        WHEN count(variance) > 0 THEN sqrt(sum(variance) + strict_sum(gap_variance))
        WHEN NOT bool_or(is_tower) THEN sqrt(nullif(strict_sum(gap_variance), 0))
    END AS se,
    CASE
        WHEN bool_and(is_from_catch) THEN 'catch and effort'
        WHEN bool_or(is_from_catch) THEN 'counts and catch'
        WHEN bool_or(is_tower) THEN 'tower counts'
        ELSE 'daily counts'
    END AS method,
    min(date) FILTER (WHERE NOT is_from_catch AND NOT is_tail) AS first_date,  -- First day counted.
    max(date) FILTER (WHERE NOT is_from_catch AND NOT is_tail) AS last_date,  -- Last day counted.
    count(*) FILTER (WHERE is_missed AND NOT is_tail) AS days_missed,  -- Days inside the season with no count, over all sites.
    sum(fish * (NOT is_missed AND NOT is_from_catch)::INTEGER) AS fish_on_counted_days,  -- Fish on the days with a count.
    ratio(strict_sum(fish * is_missed::INTEGER), sum(fish)) AS share_interpolated,  -- Share of the total that fills missed days and tails.
    ratio(strict_sum(fish * is_estimated::INTEGER), sum(fish)) AS share_estimated,  -- Share that the source itself estimated, or that comes from the catch.
    count(variance) > 0 AS has_count_error,  -- True if the standard error includes that of the counted days.
    count(*) FILTER (WHERE rule['season_in_progress'] = 'yes') > 0 AS is_in_progress,  -- True if the season is not over.
    min(split_from) AS split_from,  -- For an early or late run, the stock that was counted.
    ratio(strict_sum(fish * is_tail::INTEGER), sum(fish)) AS share_in_tails  -- Share that passed before the first count or after the last.
FROM daily_passage AS passage
LEFT JOIN yearly_rule AS rules
    ON rules.scenario = passage.scenario AND rules.stock = coalesce(split_from, passage.stock) AND rules.year = passage.year
GROUP BY passage.scenario, passage.stock, passage.year

--: fish if is_in_progress
--:   "Unknown: the season is not over."
--:   day <- daily_passage.fish
--:   under season_in_progress by stock=coalesce(split_from, stock)
--: fish = sum(day)
--:   "The fish of each day of the season."
--:   day <- daily_passage.fish; run_year <- run_year_start.starts by stock=coalesce(split_from, stock)
--:   under season_in_progress by stock=coalesce(split_from, stock)
--:
--: se
--:   "From the same days: the error of sampling them, and that of filling gaps. A count with neither has none."
--:   total <- fish; whole_season <- counter_total.fish by stock=split_from, year

-- Seasons whose total is unknown for want of some days, rests largely on interpolation, seems cut short,
-- has no run curve, joins two winter runs, or adds a tower to a daily count.
WITH mixed AS (
    SELECT stock, year FROM site_passage GROUP BY stock, year, date HAVING bool_or(is_tower) AND NOT bool_and(is_tower)
),

found AS (
    SELECT
        stock,
        year,
        CASE
            WHEN is_in_progress OR (method LIKE '%catch%' AND days_missed = 0) THEN NULL
            WHEN (stock, year) IN (SELECT (stock, year) FROM run_curve WHERE problem IS NOT NULL) THEN NULL
            WHEN share_in_tails > 0.05 THEN format(
                '{:.0f}% of the total is estimated: {:.0f}% passed before the first count or after the last, by the run curve.',
                100 * share_interpolated, 100 * share_in_tails
            )
            WHEN fish IS NULL AND days_missed = 0 THEN 'The run cannot be split: set late_run_starts or late_run_share.'
            WHEN fish IS NULL THEN format(
                'A gap in the counts: {} day(s) between {} and {} have none, so the total is unknown ({} fish on the other days). '
                || 'Set the assumption missed_days to interpolate, zero or run curve.',
                days_missed, first_date, last_date, coalesce(fish_text(fish_on_counted_days), 'no')
            )
            WHEN share_interpolated > 0.2 THEN format('{:.0f}% of the total is interpolated.', 100 * share_interpolated)
        END AS finding
    FROM counter_total
    UNION
    SELECT stock, year, 'Tower counts and daily counts at different sites are added together. If they count the same fish, give them one site.'
    FROM mixed
    UNION
    SELECT stock, year, 'Many fish were passing on the first or last day counted, so the total may miss part of the run. '
        || 'If the season is not over, set season_in_progress; to estimate the rest, set missed_days to run curve.'
    FROM site_passage
    ANTI JOIN (FROM counter_total WHERE is_in_progress OR method = 'counts and catch') AS open USING (stock, year)
    GROUP BY stock, site, year
    HAVING seems_cut_short(fish, date)
    UNION
    SELECT stock, year, 'The run curve gives no estimate, so the total is unknown: ' || problem || '. Set missed_days to interpolate.'
    FROM run_curve
    WHERE problem IS NOT NULL
    UNION
    SELECT stock, year, 'The counts run from early January to late December with a long gap, as if two winter runs were in one year. '
        || 'Set run_year_starts.'
    FROM site_passage
    ANTI JOIN run_year_start USING (stock)
    GROUP BY stock, year
    HAVING min(date) < make_date(year, 1, 15) AND max(date) > make_date(year, 12, 15)
        AND count(*) FILTER (WHERE is_missed) > 90
)

SELECT 'warning' AS severity, stock AS subject, year, finding, sources
FROM found
LEFT JOIN escapement_source USING (stock, year)
WHERE finding IS NOT NULL

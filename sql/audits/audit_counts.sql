-- Seasons whose total is unknown for want of some days, rests largely on interpolation, seems cut short,
-- has no run curve, joins two winter runs, or adds a tower to a daily count.
-- Codes: run-tails-estimated, run-cannot-be-split, days-not-counted, passage-interpolated
-- Codes: tower-added-to-daily-counts, counts-cut-short, run-curve-not-fitted, two-winter-runs-in-one-year
WITH doubt AS (
    SELECT
        stock, year,
        CASE
            WHEN is_in_progress OR (method LIKE '%catch%' AND days_missed = 0) THEN NULL
            WHEN (stock, year) IN (SELECT (stock, year) FROM run_curve WHERE problem IS NOT NULL) THEN NULL
            WHEN share_in_tails > 0.05 THEN 'run-tails-estimated'
            WHEN fish IS NULL AND days_missed = 0 THEN 'run-cannot-be-split'
            WHEN fish IS NULL THEN 'days-not-counted'
            WHEN share_interpolated > 0.2 THEN 'passage-interpolated'
        END AS code,
        share_interpolated, share_in_tails, days_missed, first_date, last_date, fish_on_counted_days
    FROM counter_total
)

SELECT 'warning' AS severity, stock AS subject, doubt.*, sources
FROM doubt
LEFT JOIN escapement_source USING (stock, year)
WHERE code IS NOT NULL
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'tower-added-to-daily-counts' AS code, sources
FROM (
    SELECT DISTINCT stock, year FROM site_passage GROUP BY stock, year, date HAVING bool_or(is_tower) AND NOT bool_and(is_tower)
) AS mixed
LEFT JOIN escapement_source USING (stock, year)
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'counts-cut-short' AS code, sources
FROM (
    SELECT DISTINCT stock, year
    FROM site_passage
    ANTI JOIN (FROM counter_total WHERE is_in_progress OR method = 'counts and catch') AS open USING (stock, year)
    GROUP BY stock, site, year
    HAVING seems_cut_short(fish, date)
) AS cut_short
LEFT JOIN escapement_source USING (stock, year)
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'run-curve-not-fitted' AS code, problem, sources
FROM (SELECT DISTINCT stock, year, problem FROM run_curve WHERE problem IS NOT NULL) AS unfitted
LEFT JOIN escapement_source USING (stock, year)
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'two-winter-runs-in-one-year' AS code, sources
FROM (
    SELECT stock, year
    FROM site_passage
    ANTI JOIN run_year_start USING (stock)
    GROUP BY stock, year
    HAVING min(date) < make_date(year, 1, 15) AND max(date) > make_date(year, 12, 15) AND count(*) FILTER (WHERE is_missed) > 90
) AS whole_year
LEFT JOIN escapement_source USING (stock, year)

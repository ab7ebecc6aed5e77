-- Spawner-recruit series that are short or narrow, and broods that stand far out.
-- The flags are those of the R package RapidRicker; "far outside" is under half the fewest or over twice the most.
-- Codes: short-brood-series, narrow-spawner-range, zero-spawners-or-recruits
-- Codes: extreme-recruits-per-spawner, outlying-spawners, outlying-recruits, recent-spawners-out-of-range
WITH brood AS (
    SELECT
        stock, brood_year AS year, spawners, recruits,
        median(spawners) OVER series AS usual_spawners,
        median(recruits) OVER series AS usual_recruits,
        min(spawners) FILTER (WHERE left_out IS NULL) OVER series AS fewest,
        max(spawners) FILTER (WHERE left_out IS NULL) OVER series AS most,
        count(*) FILTER (WHERE left_out IS NULL) OVER series AS usable,
        min(brood_year) FILTER (WHERE left_out IS NULL) OVER series AS first_usable,
        max(brood_year) FILTER (WHERE left_out IS NULL) OVER series AS last_usable
    FROM spawner_recruit
    LEFT JOIN (SELECT stock, true AS has_lines FROM stock WHERE species = 'pink') AS pink USING (stock)
    WINDOW series AS (PARTITION BY stock, CASE WHEN has_lines THEN brood_year % 2 END)
),

flagged AS (
    SELECT
        stock, year, spawners, recruits, usable, most / fewest AS contrast, recruits / spawners AS recruits_per_spawner,
        unnest([
            CASE WHEN year = first_usable AND usable < 10 THEN 'short-brood-series' END,
            CASE WHEN year = first_usable AND most < 4 * fewest THEN 'narrow-spawner-range' END,
            CASE WHEN spawners = 0 OR recruits = 0 THEN 'zero-spawners-or-recruits' END,
            CASE WHEN ratio(recruits, spawners) NOT BETWEEN 0.3 AND 15 THEN 'extreme-recruits-per-spawner' END,
            CASE WHEN usable > 0 AND spawners > 0 AND ratio(spawners, usual_spawners) NOT BETWEEN 0.1 AND 10
                THEN 'outlying-spawners' END,
            CASE WHEN recruits > 0 AND ratio(recruits, usual_recruits) NOT BETWEEN 0.1 AND 10 THEN 'outlying-recruits' END,
            CASE WHEN year > last_usable AND spawners NOT BETWEEN fewest / 2 AND most * 2 THEN 'recent-spawners-out-of-range' END
        ]) AS code
    FROM brood
)

SELECT 'warning' AS severity, stock AS subject, year, code, spawners, recruits, usable, contrast, recruits_per_spawner, sources
FROM flagged
LEFT JOIN escapement_source USING (stock, year)
WHERE code IS NOT NULL

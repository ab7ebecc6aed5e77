-- Spawner-recruit series that are short or narrow, and broods that stand far out.
-- The flags are those of the R package RapidRicker; "far outside" is under half the fewest or over twice the most.
WITH brood AS (
    SELECT
        *,
        median(spawners) OVER own AS usual_spawners,
        median(recruits) OVER own AS usual_recruits,
        min(spawners) FILTER (WHERE left_out IS NULL) OVER own AS fewest,
        max(spawners) FILTER (WHERE left_out IS NULL) OVER own AS most,
        count(*) FILTER (WHERE left_out IS NULL) OVER own AS usable,
        min(brood_year) FILTER (WHERE left_out IS NULL) OVER own AS first_usable,
        max(brood_year) FILTER (WHERE left_out IS NULL) OVER own AS last_usable
    FROM spawner_recruit
    LEFT JOIN (SELECT stock, true AS has_lines FROM stock WHERE species = 'pink') AS pink USING (stock)
    WINDOW own AS (PARTITION BY stock, CASE WHEN has_lines THEN brood_year % 2 END)
),

flagged AS (
    SELECT
        stock,
        brood_year AS year,
        unnest([
            CASE WHEN brood_year = first_usable AND usable < 10
                THEN format('Only {} usable broods: under 10.', usable) END,
            CASE WHEN brood_year = first_usable AND most < 4 * fewest
                THEN format('Contrast in spawners is {:.1f}: under 4.', most / fewest) END,
            CASE WHEN ratio(recruits, spawners) NOT BETWEEN 0.3 AND 15
                THEN format('Recruits per spawner are {:.2f}: outside 0.3 to 15.', recruits / spawners) END,
            CASE WHEN spawners = 0 OR recruits = 0 THEN 'The spawners or recruits are zero. If that means "no data", leave them blank.' END,
            CASE WHEN usable > 0 AND spawners > 0 AND ratio(spawners, usual_spawners) NOT BETWEEN 0.1 AND 10
                THEN format('Spawners of {} are under a tenth of, or over ten times, the median.',
                    fish_text(spawners)) END,
            CASE WHEN recruits > 0 AND ratio(recruits, usual_recruits) NOT BETWEEN 0.1 AND 10
                THEN format('Recruits of {} are under a tenth of, or over ten times, the median.',
                    fish_text(recruits)) END,
            CASE WHEN brood_year > last_usable AND spawners NOT BETWEEN fewest / 2 AND most * 2
                THEN format('Recent spawners of {} lie far outside the range of the usable broods.',
                    fish_text(spawners)) END
        ]) AS finding
    FROM brood
)

SELECT 'warning' AS severity, stock AS subject, year, finding, sources
FROM flagged
LEFT JOIN escapement_source USING (stock, year)
WHERE finding IS NOT NULL

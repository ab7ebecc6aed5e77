-- Years whose hatchery share is unknown or impossible, stocks with no natural-origin fish, origin that only the catch
-- gives, and counts of adults beside ages that may hold jacks.
WITH found AS (
    SELECT
        stock, year,
        CASE
            WHEN counts_all THEN CASE WHEN NOT is_asked THEN 'All the fish are of hatchery origin, so they all count as recruits. '
                || 'Set count_hatchery_fish to yes to confirm that.' END
            WHEN run_share IS NULL THEN 'The hatchery share is unknown, and so is the natural-origin return. '
                || 'Load the origins, or set hatchery_share or count_hatchery_fish.'
            WHEN hatchery_share IS NULL THEN 'More fish of one origin were caught or removed above the counter than passed it.'
        END AS problem
    FROM (SELECT *, rule['count_hatchery_fish'] IS NOT DISTINCT FROM 'yes' AS is_asked FROM spawner_origin
        LEFT JOIN yearly_rule USING (stock, year)) AS own
    WHERE spawners > 0
    UNION ALL
    SELECT DISTINCT stock, year, 'Hatchery fish are left out of the catch, but all the spawners are taken to be of natural origin. '
        || 'Set hatchery_share: 0 if that is right.'
    FROM natural_share
    ANTI JOIN spawner_origin USING (stock)
    ANTI JOIN (FROM yearly_assumption WHERE name = 'hatchery_share') AS assumed USING (stock, year)
    ANTI JOIN (FROM makeup WHERE fishery IS NULL AND hatchery_share IS NOT NULL) AS seen USING (stock, year)
    UNION ALL
    SELECT stock, year, 'Only adults are counted, but the ages and catches may hold jacks. Set count_jacks.'
    FROM (
        SELECT stock, year, maturity FROM dated_daily_count WHERE stock IN (SELECT stock FROM daily_count WHERE maturity = 'adult')
        UNION ALL
        SELECT stock, year, maturity FROM reported_estimate WHERE quantity IN ('escapement', 'spawners')
    ) AS counted
    SEMI JOIN stock_age_composition USING (stock, year)
    ANTI JOIN (FROM yearly_assumption WHERE name = 'count_jacks') AS assumed USING (stock, year)
    GROUP BY stock, year
    HAVING bool_and(maturity IS NOT DISTINCT FROM 'adult')
)

SELECT
    'warning' AS severity,
    stock AS subject,
    min(year) AS year,
    format('In {} year(s) up to {}: {}', count(*), max(found.year), problem) AS finding,
    flatten(list(sources)) AS sources
FROM found
LEFT JOIN escapement_source USING (stock, year)
WHERE problem IS NOT NULL
GROUP BY stock, problem

-- What is unknown, impossible or taken on trust about hatchery fish and jacks.
WITH counted AS (
    SELECT
        stock, year, count(maturity) > 0 AS is_marked, bool_or(maturity = 'jack' AND fish > 0) IS TRUE AS has_jacks,
        any_value(rule['count_jacks']) AS count_jacks
    FROM (
        SELECT stock, year, maturity, max(fish) AS fish FROM dated_daily_count GROUP BY ALL
        UNION ALL
        SELECT stock, year, maturity, fish FROM reported_estimate WHERE quantity IN ('escapement', 'spawners')
    ) AS escaped
    LEFT JOIN yearly_rule USING (stock, year)
    GROUP BY stock, year
),

found AS (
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
    SELECT DISTINCT stock, year, 'Only one origin is marked in the ' || source || ', so the blanks are taken to be of the other. '
        || 'If they are not, mark both.'
    FROM makeup
    WHERE is_one_sided
    UNION ALL
    SELECT stock, year, 'It shares the catch of ' || fishery || ' with stocks whose hatchery shares differ from its own, but all '
        || 'take that catch''s one share. Load the catch by stock and origin if you can.'
    FROM (SELECT DISTINCT stock, fishery, year FROM makeup WHERE is_mixed AND hatchery_share > 0) AS member
    LEFT JOIN spawner_origin USING (stock, year)
    WINDOW shared AS (PARTITION BY fishery, year)
    QUALIFY max(coalesce(run_share, 0)) OVER shared - min(coalesce(run_share, 0)) OVER shared > 0.1
    UNION ALL
    SELECT
        stock, year,
        CASE
            WHEN count_jacks IS NULL AND is_marked AND NOT has_jacks
                THEN 'Only adults are counted, but the ages and catches may hold jacks. Set count_jacks.'
            WHEN count_jacks = 'no' AND NOT is_marked AND sampled_jacks > 0
                THEN 'The samples hold jacks, and the escapement does not mark them, so it is taken to be all adults. '
                || 'If it is, load it with --set maturity=adult; if not, give its jacks apart.'
            WHEN count_jacks = 'no' AND has_jacks AND coalesce(max(sampled_jacks) OVER (PARTITION BY stock), 0) = 0
                THEN 'Jacks are left out of the escapement, but no sampled age is taken for theirs. If one is, set jack_age.'
        END
    FROM counted
    LEFT JOIN (
        SELECT stock, year, jack_share AS sampled_jacks FROM makeup WHERE fishery IS NULL AND source IN ('samples', 'reported ages')
    ) AS sampled USING (stock, year)
    SEMI JOIN (FROM age_composition WHERE fishery IS NULL) AS aged USING (stock, year)
    UNION ALL
    SELECT DISTINCT stock, year, 'Some sampled fish are marked as jacks at an adult''s age, or as adults at a jack''s. '
        || 'In the age composition their age decides.'
    FROM marked_fish
    SEMI JOIN (FROM yearly_assumption WHERE name = 'count_jacks' AND value = 'no') AS asked USING (stock, year)
    LEFT JOIN (SELECT stock, age, true AS is_jack_age FROM jack_age) AS jack USING (stock, age)
    WHERE source = 'samples' AND age IS NOT NULL AND (maturity = 'jack') <> (is_jack_age IS TRUE)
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

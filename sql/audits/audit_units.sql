-- Groups of streams, and settings of status, that cannot work as they were loaded.
SELECT
    'error' AS severity, stock AS subject, NULL::INTEGER AS year,
    format('Its stream {} has no observed escapement, so its total is always unknown. A unit cannot be a stream of another.', member)
        AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM stock_member
WHERE member NOT IN (SELECT stock FROM observed_run WHERE fish IS NOT NULL)
GROUP BY stock, member
UNION ALL
SELECT
    'warning', member, NULL, format('It is a stream of {}, so a region that holds both counts it twice.', string_agg(DISTINCT stock, ' and ' ORDER BY stock)),
    sources_of(load_id, sheet, line)
FROM stock_member
GROUP BY member
HAVING count(DISTINCT stock) > 1
UNION ALL
SELECT
    'warning', stock, NULL, 'Some of its streams have hatchery fish, but its total takes them all as wild. Set its hatchery_share.',
    sources_of(load_id, sheet, line)
FROM stock_member
WHERE member IN (SELECT stock FROM spawner_origin) AND stock NOT IN (SELECT stock FROM spawner_origin)
GROUP BY stock
UNION ALL
SELECT
    'warning', stock, NULL, format('It is cyclic, but the line of {} has no benchmarks. Load them as wsp-cycles.', unit.dominant_year),
    sources_of(load_id, sheet, own.line)
FROM status_unit AS unit
INNER JOIN status_setting AS own USING (stock)
WHERE unit.dominant_year IS NOT NULL AND benchmarks_from IS NULL AND uses_relative IS NOT FALSE
GROUP BY stock, unit.dominant_year
UNION ALL
SELECT 'warning', stock, NULL, 'It has series for a status but no settings, so the usual ones are taken.', sources_of(load_id, sheet, line)
FROM unit_spawners
WHERE stock NOT IN (SELECT stock FROM status_setting)
GROUP BY stock

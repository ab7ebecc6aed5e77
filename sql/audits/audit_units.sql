-- Groups of streams, and settings of status, that cannot work as they were loaded.
-- Codes: stream-without-escapement, stream-in-several-units, unit-ignores-hatchery-fish, cycle-without-benchmarks
-- Codes: status-settings-assumed
SELECT
    'error' AS severity, stock AS subject, NULL::INTEGER AS year, 'stream-without-escapement' AS code, member AS stream,
    sources_of(load_id, sheet, line) AS sources
FROM stock_member
WHERE member NOT IN (SELECT stock FROM observed_run WHERE fish IS NOT NULL)
GROUP BY stock, member
UNION ALL BY NAME
SELECT
    'warning' AS severity, member AS subject, NULL::INTEGER AS year, 'stream-in-several-units' AS code,
    list_sort(list(DISTINCT stock)) AS units, sources_of(load_id, sheet, line) AS sources
FROM stock_member
GROUP BY member
HAVING count(DISTINCT stock) > 1
UNION ALL BY NAME
SELECT
    'warning' AS severity, stock AS subject, NULL::INTEGER AS year, 'unit-ignores-hatchery-fish' AS code,
    sources_of(load_id, sheet, line) AS sources
FROM stock_member
WHERE member IN (SELECT stock FROM spawner_origin) AND stock NOT IN (SELECT stock FROM spawner_origin)
GROUP BY stock
UNION ALL BY NAME
SELECT
    'warning' AS severity, stock AS subject, NULL::INTEGER AS year, 'cycle-without-benchmarks' AS code, unit.dominant_year,
    sources_of(load_id, sheet, setting.line) AS sources
FROM status_unit AS unit
INNER JOIN status_setting AS setting USING (stock)
WHERE unit.dominant_year IS NOT NULL AND benchmarks_from IS NULL AND uses_relative IS NOT FALSE
GROUP BY stock, unit.dominant_year
UNION ALL BY NAME
SELECT
    'warning' AS severity, stock AS subject, NULL::INTEGER AS year, 'status-settings-assumed' AS code,
    sources_of(load_id, sheet, line) AS sources
FROM unit_spawners
WHERE stock NOT IN (SELECT stock FROM status_setting)
GROUP BY stock

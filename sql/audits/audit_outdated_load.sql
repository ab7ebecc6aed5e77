-- Files that an earlier release may have misread.
SELECT
    'warning' AS severity,
    source AS subject,
    NULL::INTEGER AS year,
    format('Load {} was read by salmon-wh {}, which {}. Load that file again.', load_id, package_version, fault) AS finding,
    [source_row(load_id, NULL::VARCHAR, 1)] AS sources
FROM outdated_load

-- Files that an earlier release may have misread.
-- Codes: load-by-faulty-release
SELECT
    'warning' AS severity, source AS subject, NULL::INTEGER AS year, 'load-by-faulty-release' AS code, load_id, package_version, fault,
    [source_row(load_id, NULL::VARCHAR, 1)] AS sources
FROM outdated_load

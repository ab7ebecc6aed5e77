-- Faulty rows that a load left out, and results whose inputs have changed since they ran.
SELECT
    'error' AS severity,
    data_load.source AS subject,
    NULL::INTEGER AS year,
    format('{} faulty row(s) were set aside, so totals lack their fish. The table set_aside_row says why.',
        fish_text(count(*))) AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM set_aside_row
INNER JOIN data_load USING (load_id)
WHERE is_fault
GROUP BY load_id, data_load.source
UNION ALL
SELECT
    'warning', status.stock, changed_broods[1],
    format('Result {} ({}) is stale: {} of its broods have changed. Run it again.', result_id, analysis,
        len(changed_broods)), sources
FROM result_status AS status
LEFT JOIN escapement_source AS source ON source.stock = status.stock AND source.year = changed_broods[1]
WHERE changed_broods IS NOT NULL AND is_latest
UNION ALL
SELECT
    'warning', series, year,
    format('Result {} (forecast) is stale: {} changed. Run it again.', result_id, array_to_string(changed_inputs,
        ', ')), []
FROM result_status
INNER JOIN result_season USING (result_id)
WHERE is_stale AND is_latest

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
    'warning', coalesce(status.stock, season.series, analysis), coalesce(changed_broods[1], season.year),
    format(
        'Result {} ({}) is stale: {} changed. `salmon-wh rerun` renews it.', result_id, analysis,
        coalesce(len(changed_broods) || ' of its broods have', array_to_string(changed_inputs, ', '))
    ),
    coalesce(sources, [])
FROM result_status AS status
ANTI JOIN result_composition USING (result_id)
LEFT JOIN result_season AS season USING (result_id)
LEFT JOIN escapement_source AS source ON source.stock = status.stock AND source.year = changed_broods[1]
WHERE
    is_stale AND is_latest
    AND (result_id NOT IN (SELECT result_id FROM result_abundance) OR result_id IN (SELECT result_id FROM modelled_estimate))

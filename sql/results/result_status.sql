-- Each stored analysis, and whether its inputs have changed since it ran.
-- Key: result_id
WITH changed AS (
    SELECT result_id, list_sort(list(brood_year)) AS broods FROM changed_brood GROUP BY result_id
),

-- A fit or goal is also given in index fish, at the latest fraction.
fraction AS (
    SELECT result_id, index_fraction AS used FROM result_goal
    UNION ALL
    SELECT result_id, ratio(max(estimate) FILTER (WHERE quantity = 's_msy_index'),
        max(estimate) FILTER (WHERE quantity = 's_msy'))
    FROM result_estimate
    GROUP BY result_id
),

inputs AS (
    SELECT scenario, result_id, list_sort(list(item)) AS items FROM (
        SELECT scenario, result_id, item FROM by_scenario.changed_input
        UNION
        SELECT scenario, result_id, predictor FROM by_scenario.changed_predictor
        UNION
        SELECT scenario, result_id, concat_ws(' of ', series, nullif(figure.stock, result.stock))
        FROM by_scenario.changed_series AS figure
        INNER JOIN result USING (scenario, result_id)
        UNION
        SELECT scenario, result_id, 'broods of ' || pooled.stock
        FROM changed_neighbour AS pooled
        INNER JOIN result USING (result_id)
        WHERE pooled.stock <> result.stock
        UNION
        SELECT scenario, result_id, 'index fraction'
        FROM fraction
        INNER JOIN result USING (result_id)
        LEFT JOIN (
            SELECT scenario, stock, arg_max(fraction, year) AS latest FROM by_scenario.index_expansion GROUP BY ALL
        ) AS present USING (scenario, stock)
        WHERE used IS NOT NULL AND coalesce(abs(latest / used - 1) > 1e-9, true)
    ) AS item
    GROUP BY scenario, result_id
),

warned AS (
    SELECT
        result_id,
        string_agg(concat(CASE WHEN severity = 'serious' THEN '[serious] ' END, note), ' | ' ORDER BY position) AS warnings
    FROM result_note
    WHERE is_warning
    GROUP BY result_id
)

SELECT
    result_id,
    result.analysis,  -- The command that made it.
    result.stock,
    result.scenario,
    result.description,  -- The model, method, years and conventions, in words.
    changed.broods IS NOT NULL OR inputs.items IS NOT NULL AS is_stale,  -- True if running it again would start from other inputs.
    changed.broods AS changed_broods,  -- The brood years that differ.
    inputs.items[:5] AS changed_inputs,  -- The first few other inputs that differ.
    result_id = max(result_id) OVER (PARTITION BY result.analysis, result.stock, result.scenario, result.options)
        AS is_latest,  -- False if the same analysis has been run again since.
    result.created_at,  -- When it ran, in UTC.
    warned.warnings  -- Its warnings, the gravest first. The table result_note has each apart.
FROM result
LEFT JOIN warned USING (result_id)
LEFT JOIN changed USING (result_id)
LEFT JOIN inputs USING (scenario, result_id)

--: is_stale if is_stale
--:   Warning: A stored result is stale: its inputs have changed since it ran. `salmon-wh rerun` renews it.
--: is_stale
--:   "Its inputs are as they were when it ran."

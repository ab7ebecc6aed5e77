-- The figures of each stored result, other than its broods, that now differ.
-- Key: result_id, item
WITH fraction AS (
    -- A fit or goal is also given in index fish, at the latest fraction.
    SELECT result_id, index_fraction AS used FROM result_goal
    UNION ALL
    SELECT result_id, ratio(max(estimate) FILTER (WHERE quantity = 's_msy_index'),
        max(estimate) FILTER (WHERE quantity = 's_msy'))
    FROM result_estimate
    GROUP BY result_id
)

SELECT
    result_id,
    item  -- The figure or series.
FROM (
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
) AS listed
SEMI JOIN result USING (scenario, result_id)

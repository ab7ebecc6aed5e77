-- The inputs of each stored forecast that now differ, are new or are gone.
-- Differences under one part in a billion are rounding, and do not count.
-- Key: scenario, result_id, predictor, age, year
WITH stored AS (
    SELECT scenario, result_predictor.* FROM result_predictor INNER JOIN result USING (result_id)
    SEMI JOIN result_season USING (result_id)
),

present AS (
    SELECT result.scenario, result_id, predictor, now.age, now.year, value
    FROM result
    INNER JOIN result_season AS season USING (result_id)
    INNER JOIN (SELECT DISTINCT result_id, predictor FROM result_predictor) AS used USING (result_id)
    INNER JOIN forecast_predictor AS now USING (scenario, predictor)
    WHERE now.stock IS NOT DISTINCT FROM result.stock AND now.year <= season.year
)

SELECT
    scenario,
    result_id,
    predictor,  -- Its name in forecast_predictor.
    age,  -- The age it belongs to; empty if it serves all.
    year,
    max(value) FILTER (WHERE is_stored) AS value_then,  -- The figure that the forecast used.
    max(value) FILTER (WHERE NOT is_stored) AS value_now  -- The figure that it would use now.
FROM (SELECT *, true AS is_stored FROM stored UNION ALL BY NAME SELECT *, false AS is_stored FROM present) AS both_ways
GROUP BY scenario, result_id, predictor, age, year
HAVING coalesce(abs(value_now - value_then) > 1e-9 * abs(value_then), true)

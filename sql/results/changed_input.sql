-- The inputs of each stored composition that now differ: in its own scenario, and in any that falls back on it.
-- Differences under one part in a billion are rounding, and do not count.
-- Key: scenario, result_id, item
WITH used AS (
    SELECT result.scenario, result_id, analysis, species, year FROM result INNER JOIN result_composition
    USING (result_id)
    UNION
    SELECT scenario, result_id, analysis, species, year FROM composition_in_force
),

present AS (
    SELECT used.scenario, result_id, item, value
    FROM used
    INNER JOIN composition_input AS input
        ON
            input.scenario = used.scenario AND input.analysis = used.analysis AND input.year = used.year
            AND input.species IS NOT DISTINCT FROM used.species
),

stored AS (
    SELECT scenario, result_id, item, value FROM used INNER JOIN result_composition_input USING (result_id)
)

SELECT
    scenario,
    result_id,
    item,  -- What the figure is.
    stored.value AS value_then,  -- The figure that the composition used.
    present.value AS value_now  -- The figure that it would use now.
FROM stored
FULL JOIN present USING (scenario, result_id, item)
WHERE coalesce(abs(present.value - stored.value) > 1e-9 * abs(stored.value), coalesce(present.value,
    stored.value) IS NOT NULL)

-- The inputs of each stored composition, reconstruction, stratified estimate or test of a baseline that now differ: in its own
-- scenario, and in any that falls back on it.
-- Differences under one part in a billion are rounding, and do not count.
-- Key: scenario, result_id, item
WITH used AS (
    SELECT result.scenario, result_id, analysis, species, year FROM result INNER JOIN result_composition
    USING (result_id)
    UNION
    SELECT scenario, result_id, analysis, species, year FROM composition_in_force
),

other AS (
    SELECT served.scenario, result_id, analysis, stock, subject
    FROM (SELECT scenario, result_id FROM result UNION SELECT scenario, result_id FROM modelled_estimate) AS served
    INNER JOIN (SELECT DISTINCT result_id, subject FROM result_input) AS about USING (result_id)
    INNER JOIN result USING (result_id)
),

present AS (
    SELECT used.scenario, result_id, item, value
    FROM used
    INNER JOIN composition_input AS input
        ON
            input.scenario = used.scenario AND input.analysis = used.analysis AND input.year = used.year
            AND input.species IS NOT DISTINCT FROM used.species
    UNION ALL
    SELECT scenario, result_id, item, value
    FROM other
    INNER JOIN analysis_input AS input USING (scenario, analysis, subject)
    WHERE input.stock IS NOT DISTINCT FROM other.stock
),

stored AS (
    SELECT scenario, result_id, item, value FROM used INNER JOIN result_composition_input USING (result_id)
    UNION ALL
    SELECT scenario, result_id, item, value FROM other INNER JOIN result_input USING (result_id)
)

SELECT
    scenario,
    result_id,
    item,  -- What the figure is.
    stored.value AS value_then,  -- The figure that it used.
    present.value AS value_now  -- The figure that it would use now.
FROM stored
FULL JOIN present USING (scenario, result_id, item)
WHERE coalesce(abs(present.value - stored.value) > 1e-9 * abs(stored.value), coalesce(present.value,
    stored.value) IS NOT NULL)

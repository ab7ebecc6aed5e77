-- The stocks whose catch, in a scenario, rests on a stored composition that was estimated from other inputs.
-- Key: scenario, stock, result_id
SELECT DISTINCT
    scenario,
    stock,
    result_id,
    year,
    'salmon-wh ' || analysis || coalesce(' --species "' || stored.species || '"', '') || ' --year ' || year
    || CASE WHEN scenario = 'base' THEN '' ELSE ' --scenario "' || scenario || '"' END AS remedy  -- The command that renews it.
FROM sampled_share AS share
INNER JOIN composition_in_force AS stored USING (scenario, result_id, year)
SEMI JOIN (
    SELECT scenario, result_id FROM changed_input
    UNION ALL
    SELECT scenario, result_id FROM result_read INNER JOIN result USING (result_id) WHERE changed IS NOT NULL
) AS changed USING (scenario, result_id)

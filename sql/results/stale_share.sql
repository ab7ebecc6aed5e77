-- The stocks whose catch, in a scenario, rests on a stored composition that was estimated from other inputs.
-- Key: scenario, stock, result_id
-- Empty without: result_composition
SELECT DISTINCT
    scenario,
    stock,
    result_id,
    year,
    'salmon-wh ' || analysis || coalesce(' --species "' || stored.species || '"', '') || ' --year ' || year
    || CASE WHEN scenario = 'base' THEN '' ELSE ' --scenario "' || scenario || '"' END AS remedy  -- The command that renews it.
FROM by_scenario.sampled_share AS share
INNER JOIN by_scenario.composition_in_force AS stored USING (scenario, result_id, year)
SEMI JOIN by_scenario.changed_input AS changed USING (scenario, result_id)

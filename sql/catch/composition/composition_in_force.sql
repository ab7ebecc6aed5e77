-- The stored compositions that each scenario uses: its own latest for a species and year, or else base's.
-- Key: scenario, result_id
SELECT
    scenario.scenario,
    result_id,
    result.analysis,  -- The command that made it.
    study.species,
    study.year
FROM result
INNER JOIN result_composition AS study USING (result_id)
INNER JOIN scenario ON result.scenario IN ('base', scenario.scenario)
QUALIFY row_number() OVER (
    PARTITION BY scenario.scenario, result.analysis, study.species, study.year
    ORDER BY result.scenario = 'base', result_id DESC
) = 1

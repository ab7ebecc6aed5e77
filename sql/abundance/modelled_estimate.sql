-- The stored reconstructions and stratified estimates that each scenario uses: its own latest, or else base's.
-- A reconstruction takes the place of an earlier one in all years.
-- Key: scenario, stock, year, stage, method
SELECT
    scenario.scenario,
    result.stock,
    year,
    stage,
    method,
    fish,  -- Spawners, by a reconstruction; the fish at the place of marking, by marks.
    se,
    lower,  -- Lower 90% limit.
    upper,  -- Upper 90% limit.
    run,  -- The whole run, by a reconstruction.
    run_se,
    errors,
    result_id
FROM result_abundance
INNER JOIN result USING (result_id)
INNER JOIN scenario ON result.scenario IN ('base', scenario.scenario)
QUALIFY rank() OVER (
    PARTITION BY scenario.scenario, result.stock, stage, method, CASE WHEN run IS NULL THEN year END
    ORDER BY result.scenario = 'base', result_id DESC
) = 1

--: fish, se, lower, upper, run, run_se = stored
--:   stored <- result_abundance.{column} by result_id, year

-- The broods that a stored fit would now see differently: changed, newly usable, or usable no longer.
-- Differences under one part in a billion are rounding, and do not count.
-- Key: result_id, brood_year
WITH present AS (
    SELECT result.result_id, brood.brood_year, brood.spawners, brood.recruits, brood.spawners_se
    FROM result
    INNER JOIN result_selection AS selection USING (result_id)
    INNER JOIN by_scenario.spawner_recruit AS brood USING (scenario, stock)
    WHERE
        selection.of_broods AND brood.left_out IS NULL
        AND coalesce(list_contains(selection.years, brood.brood_year), true)
        AND NOT list_contains(selection.excluded, brood.brood_year)
),

stored AS (
    SELECT * FROM result_brood WHERE left_out IS NULL
)

SELECT
    result_id,
    brood_year,
    stored.spawners AS spawners_then,  -- Spawners that the fit used.
    present.spawners AS spawners_now,  -- Spawners that it would use now.
    stored.recruits AS recruits_then,  -- Recruits that the fit used.
    present.recruits AS recruits_now  -- Recruits that it would use now.
FROM stored
FULL JOIN present USING (result_id, brood_year)
WHERE coalesce(abs(present.spawners / stored.spawners - 1) + abs(present.recruits / stored.recruits - 1) > 1e-9, true)
    OR (stored.spawners_se IS NOT NULL AND coalesce(abs(present.spawners_se - stored.spawners_se) > 1e-9 *
        stored.spawners, true))

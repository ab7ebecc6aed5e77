-- Each stock's share of each mixed catch, with 90% normal limits where it has a standard error.
-- Key: scenario, fishery, species, year, period, age, stock
WITH share AS (
    SELECT *, nullif(sqrt(own_run_error * own_run_error + other_runs_error * other_runs_error), 0) AS share_se
    FROM by_scenario.catch_allocation
)

SELECT
    scenario,
    fishery,
    species,
    year,
    NULL::VARCHAR AS period,  -- The period it holds for; empty for the whole year.
    NULL::VARCHAR AS age,  -- The age it holds for; empty for all ages.
    stock,
    proportion,
    share_se AS se,
    normal_limit(proportion, share_se, -1) AS lower,
    1 - normal_limit(1 - proportion, share_se, -1) AS upper,
    method
FROM share

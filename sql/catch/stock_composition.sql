-- Each stock's share of each mixed catch, with 90% normal limits where it has a standard error.
-- Key: scenario, fishery, species, year, period, age, stock
WITH share AS (
    SELECT *, nullif(sqrt(own_run_error * own_run_error + other_runs_error * other_runs_error), 0) AS share_se
    FROM by_scenario.catch_allocation
    WHERE is_mixed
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
    CASE WHEN share_se IS NOT NULL THEN greatest(proportion - 1.6448536269514722 * share_se, 0) END AS lower,
    CASE WHEN share_se IS NOT NULL THEN least(proportion + 1.6448536269514722 * share_se, 1) END AS upper,
    method
FROM share

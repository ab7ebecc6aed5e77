-- The parts that add up to each year's run: the spawners, and the catch of each fishery.
-- A reported run stands for all the parts, and a reported total catch for all the fisheries.
-- A fishery that takes the stock in other years, or in this one by assumption, has a part even if it has
-- no record; so has "all fisheries" for a stock with none. Such a part is unknown unless missing_catch is zero.
-- The three errors are kept apart because they add differently: the first two are shared between parts.
-- Key: scenario, stock, year, part, fishery
WITH caught AS (
    SELECT * FROM by_scenario.catch_by_stock
),

reported AS (
    SELECT
        scenario.scenario,
        stock,
        year,
        max(fish) FILTER (WHERE quantity = 'run') AS run,
        max(se) FILTER (WHERE quantity = 'run') AS run_se,
        max(fish) FILTER (WHERE quantity = 'catch') AS catch,
        max(se) FILTER (WHERE quantity = 'catch') AS catch_se
    FROM reported_total
    CROSS JOIN scenario
    WHERE quantity IN ('run', 'catch')
    GROUP BY scenario.scenario, stock, year
),

stock_year AS (
    SELECT
        scenario,
        stock,
        year,
        escapement.spawners,
        escapement.se AS spawners_se,
        escapement.inriver_se,
        coalesce(escapement.is_filled, false) AS is_filled,
        coalesce(escapement.is_net, false) AS is_net,
        reported.run,
        reported.run_se,
        reported.catch,
        reported.catch_se,
        rules.rule
    FROM by_scenario.escapement AS escapement
    FULL JOIN (SELECT DISTINCT scenario, stock, year FROM caught) AS fished USING (scenario, stock, year)
    FULL JOIN reported USING (scenario, stock, year)
    LEFT JOIN rules(['missing_catch', 'catch_cv']) AS rules USING (scenario, stock, year)
),

expected AS (
    SELECT scenario, stock, year, fishery
    FROM stock_year
    INNER JOIN (SELECT DISTINCT stock, fishery FROM catch WHERE stock IS NOT NULL) AS named USING (stock)
    UNION
    SELECT scenario, stock, year, fishery
    FROM assumed(['split_by_run_size', 'stock_share', 'share_above_counter'])
    WHERE value <> 'no' AND as_number(value) IS DISTINCT FROM 0
),

by_fishery AS (
    SELECT
        stock_year.*,
        fishery,
        caught.year IS NOT NULL AS is_recorded,
        CASE WHEN rule_for(stock_year.rule, 'missing_catch', fishery) = 'zero' THEN 0 END AS if_unrecorded,
        caught.fish,
        caught.own_run_error,
        caught.other_runs_error,
        -- Error in a catch above the counter moves the spawners the other way, and leaves the run as it is.
        CASE WHEN stock_year.is_net THEN caught.count_error ELSE caught.below_counter_error END AS count_error
    FROM stock_year
    LEFT JOIN expected USING (scenario, stock, year)
    LEFT JOIN caught USING (scenario, stock, year, fishery)
    WHERE stock_year.run IS NULL AND stock_year.catch IS NULL
)

SELECT
    scenario,
    stock,
    year,
    CASE WHEN run IS NULL THEN 'spawners' ELSE 'whole run' END AS part,  -- spawners, catch or whole run.
    NULL::VARCHAR AS fishery,  -- The fishery of a catch; empty for all fisheries together.
    coalesce(run, spawners) AS fish,
    CASE WHEN run IS NOT NULL THEN run_se WHEN catch IS NOT NULL THEN spawners_se ELSE inriver_se END
        AS own_run_error,  -- Rise in the part when the stock's inriver run is one standard error higher.
    0.0::DOUBLE AS other_runs_error,  -- Standard error that is due to other stocks' runs.
    0.0::DOUBLE AS count_error,  -- Standard error that the estimate of this catch adds to the run.
    is_filled,
    spawners,
    spawners_se
FROM stock_year
UNION ALL
SELECT
    scenario, stock, year, 'catch', NULL, catch, 0, 0,
    coalesce(catch_se, CASE WHEN catch = 0 THEN 0 ELSE catch * as_number(rule['catch_cv']) END),
    false, spawners, spawners_se
FROM stock_year
WHERE run IS NULL AND catch IS NOT NULL
UNION ALL
SELECT
    scenario, stock, year, 'catch', fishery,
    CASE WHEN is_recorded THEN fish ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN own_run_error ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN other_runs_error ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN count_error ELSE if_unrecorded END,
    NOT is_recorded AND if_unrecorded IS NOT NULL, spawners, spawners_se
FROM by_fishery

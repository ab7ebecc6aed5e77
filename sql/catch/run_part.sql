-- The parts that add up to each year's run: the spawners, and the catch of each fishery.
-- A reported run stands for all the parts, and a reported total catch for all the fisheries.
-- A fishery that takes the stock in other years, or in this one by assumption, has a part even if it has
-- no record; so has "all fisheries" for a stock with none. Such a part is unknown unless missing_catch is zero.
-- The three errors are kept apart because they add differently: the first two are shared between parts.
-- Key: scenario, stock, year, part, fishery
WITH caught AS (
    SELECT * FROM by_scenario.catch_by_stock
),

given AS (
    SELECT scenario, stock, year, spawners, se AS spawners_se, inriver_se, is_filled, is_net, method
    FROM by_scenario.escapement
    UNION ALL BY NAME
    SELECT scenario, stock, year FROM caught
    UNION ALL BY NAME
    SELECT scenario.scenario, stock, year, quantity, fish, se
    FROM reported_total
    CROSS JOIN scenario
    WHERE quantity IN ('run', 'catch')
),

stock_year AS (
    SELECT
        scenario,
        stock,
        year,
        max(COLUMNS(['spawners', 'spawners_se', 'inriver_se', 'method'])),
        coalesce(bool_or(is_filled), false) AS is_filled,
        coalesce(bool_or(is_net), false) AS is_net,
        max(fish) FILTER (WHERE quantity = 'run') AS run,
        max(se) FILTER (WHERE quantity = 'run') AS run_se,
        max(fish) FILTER (WHERE quantity = 'catch') AS catch,
        max(se) FILTER (WHERE quantity = 'catch') AS catch_se
    FROM given
    GROUP BY scenario, stock, year
),

ruled AS (
    SELECT
        stock_year.*,
        rules.rule,
        -- Spawners worked out from the catch share its error, which adds twice their covariance.
        CASE WHEN method = 'exploitation rate' THEN sqrt(2 / as_number(rules.rule['exploitation_rate']) - 1) ELSE 1 END
            AS error_factor
    FROM stock_year
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = stock_year.scenario AND rules.stock = stock_year.stock
            AND stock_year.year BETWEEN rules.first_year AND rules.last_year
),

expected AS (
    SELECT * FROM by_scenario.expected_fishery
    UNION ALL
    SELECT DISTINCT scenario, stock, fishery, own.year, own.year
    FROM by_scenario.catch_allocation AS split
    INNER JOIN stock_year AS own USING (scenario, stock)
    ANTI JOIN by_scenario.expected_fishery AS known
        ON
            known.scenario = split.scenario AND known.stock = split.stock AND known.taken_in = split.fishery
            AND own.year BETWEEN known.first_year AND known.last_year
    WHERE is_estimated AND (own.year = split.year OR (proportion > 0 AND NOT EXISTS (
        FROM fishery_catch AS mixed
        WHERE mixed.fishery = split.fishery AND mixed.year = own.year AND mixed.species IS NOT DISTINCT
        FROM split.species
    )))
),

by_fishery AS (
    SELECT
        stock_year.*,
        expected.taken_in AS fishery,
        caught.year IS NOT NULL AS is_recorded,
        CASE WHEN rule_for(stock_year.rule, 'missing_catch', expected.taken_in) = 'zero' THEN 0 END AS if_unrecorded,
        caught.is_filled AS is_borrowed,
        caught.fish,
        caught.own_run_error,
        caught.other_runs_error,
        -- Error in a catch above the counter moves the spawners the other way, and leaves the run as it is.
        error_factor * CASE WHEN stock_year.is_net THEN caught.count_error
            ELSE caught.below_counter_error END AS count_error
    FROM ruled AS stock_year
    LEFT JOIN expected
        ON
            expected.scenario = stock_year.scenario AND expected.stock = stock_year.stock
            AND stock_year.year BETWEEN expected.first_year AND expected.last_year
    LEFT JOIN caught
        ON
            caught.scenario = stock_year.scenario AND caught.stock = stock_year.stock AND caught.year = stock_year.year
            AND caught.fishery = expected.taken_in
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
FROM ruled
UNION ALL
SELECT
    scenario, stock, year, 'catch', NULL, catch, 0, 0,
    error_factor * coalesce(catch_se, CASE WHEN catch = 0 THEN 0 ELSE catch * as_number(rule['catch_cv']) END),
    false, spawners, spawners_se
FROM ruled
WHERE run IS NULL AND catch IS NOT NULL
UNION ALL
SELECT
    scenario, stock, year, 'catch', fishery,
    CASE WHEN is_recorded THEN fish ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN own_run_error ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN other_runs_error ELSE if_unrecorded END,
    CASE WHEN is_recorded THEN count_error ELSE if_unrecorded END,
    coalesce(is_borrowed, if_unrecorded IS NOT NULL), spawners, spawners_se
FROM by_fishery

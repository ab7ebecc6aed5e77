-- The parts that add up to each year's run: the spawners, the removals such as broodstock, and the catch of each fishery.
-- Where jacks do not count, a catch is its adults.
-- A reported run stands for all the parts, and a reported total catch for all the fisheries.
-- A fishery that takes the stock in other years, or in this one by assumption, has a part even if it has
-- no record; so has "all fisheries" for a stock with none. Such a part is unknown unless missing_catch is zero.
-- The three errors are kept apart because they add differently: the first two are shared between parts.
-- Key: scenario, stock, year, part, fishery
WITH reported AS (
    SELECT
        stock,
        year,
        max(fish) FILTER (WHERE quantity = 'run') AS run,
        max(se) FILTER (WHERE quantity = 'run') AS run_se,
        max(fish) FILTER (WHERE quantity = 'catch') AS catch,
        max(se) FILTER (WHERE quantity = 'catch') AS catch_se
    FROM reported_total
    WHERE quantity IN ('run', 'catch')
    GROUP BY stock, year
),

year_with_data AS (
    SELECT scenario, stock, year FROM escapement
    UNION
    SELECT scenario, stock, year FROM catch_by_stock
    UNION
    SELECT scenario, stock, year FROM reported CROSS JOIN scenario
),

stock_year AS (
    SELECT
        scenario, stock, year, spawners, se AS spawners_se, inriver_se, is_net, run, run_se, catch, catch_se, rule,
        is_filled IS TRUE AS is_filled,
        -- Spawners worked out from the catch share its error, which adds twice their covariance.
        CASE WHEN method = 'exploitation rate' THEN sqrt(2 / as_number(rule['exploitation_rate']) - 1) ELSE 1 END
            AS error_factor
    FROM year_with_data
    LEFT JOIN escapement USING (scenario, stock, year)
    LEFT JOIN reported USING (stock, year)
    LEFT JOIN yearly_rule USING (scenario, stock, year)
),

-- A fishery in which the stock was once found is also expected in the years for which it has no record at all.
expected AS (
    SELECT scenario, stock, year, taken_in AS fishery
    FROM year_with_data
    INNER JOIN expected_fishery USING (scenario, stock)
    WHERE year BETWEEN first_year AND last_year
    UNION
    SELECT scenario, stock, own.year, found.fishery
    FROM year_with_data AS own
    INNER JOIN catch_allocation AS found USING (scenario, stock)
    LEFT JOIN fishery_catch AS recorded
        ON recorded.fishery = found.fishery AND recorded.year = own.year AND recorded.species IS NOT DISTINCT FROM found.species
    WHERE is_estimated AND (own.year = found.year OR (proportion > 0 AND recorded.year IS NULL))
),

by_fishery AS (
    SELECT
        stock_year.*,
        fishery,
        caught.year IS NOT NULL AS is_recorded,
        CASE WHEN rule_for(rule, 'missing_catch', fishery) = 'zero' THEN 0 END AS if_unrecorded,
        caught.is_filled AS is_borrowed,
        coalesce(adult_share, 1) AS counted_share,
        caught.fish * counted_share AS fish,
        caught.own_run_error * counted_share AS own_run_error,
        caught.other_runs_error * counted_share AS other_runs_error,
        -- Error in a catch above the counter moves the spawners the other way, and leaves the run as it is.
        error_factor * counted_share * CASE WHEN is_net THEN caught.count_error ELSE caught.below_counter_error END AS count_error
    FROM stock_year
    LEFT JOIN expected USING (scenario, stock, year)
    LEFT JOIN catch_by_stock AS caught USING (scenario, stock, year, fishery)
    LEFT JOIN catch_makeup USING (scenario, stock, year, fishery)
    WHERE run IS NULL AND catch IS NULL
)

SELECT
    scenario,
    stock,
    year,
    CASE WHEN run IS NULL THEN 'spawners' ELSE 'whole run' END AS part,  -- spawners, catch, removals or whole run.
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
    error_factor * coalesce(catch_se, CASE WHEN catch = 0 THEN 0 ELSE catch * as_number(rule['catch_cv']) END),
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
    coalesce(is_borrowed, if_unrecorded IS NOT NULL), spawners, spawners_se
FROM by_fishery
UNION ALL
SELECT scenario, stock, year, 'removals', NULL, fish, 0, 0, 0, false, spawners, spawners_se
FROM stock_year
INNER JOIN yearly_removal USING (scenario, stock, year)
WHERE run IS NULL

--: fish = reported if part = 'whole run'
--:   reported <- reported_total.fish by stock, year, quantity='run'
--: fish = spawners if part = 'spawners'
--:   spawners <- escapement.spawners
--: fish = removed if part = 'removals'
--:   removed <- yearly_removal.fish
--: fish = reported given reported if fishery IS NULL
--:   reported <- reported_total.fish by stock, year, quantity='catch' where that.fish IS NOT NULL
--: fish = catch * prod(adult_share) given catch
--:   catch <- catch_by_stock.fish
--:   adult_share <- catch_makeup.adult_share where that.adult_share < 1
--: fish = 0 if fish = 0
--:   "A catch with no record is taken to be no fish."
--:   under missing_catch by fishery
--: fish
--:   "Unknown: there is no record of this catch. Load it, or set the assumption missing_catch."
--:   under missing_catch by fishery; split_by_run_size by fishery; stock_share by fishery

-- Each stock's catch in each fishery: the catch reported for it plus its share of the mixed catch.
-- A fixed share is taken as exact. A catch of no fish needs no share.
-- Key: scenario, fishery, year, stock
-- Separate for each: stock
WITH part AS (
    SELECT
        scenario,
        fishery,
        year,
        stock,
        method,
        CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * proportion END AS fish,
        CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * share_se END AS share_error,
        CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * own_run_error END AS own_run_error,
        CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * other_runs_error END AS other_runs_error,
        CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_se * proportion END AS count_error,
        fishery_se * share_above AS above_error,
        is_filled
    FROM catch_allocation
    UNION ALL
    SELECT
        scenario, fishery, year, stock, 'reported by stock', fish, 0, 0, 0,
        CASE WHEN fish = 0 THEN 0 ELSE se END, se * share_above, false
    FROM shared_catch
    WHERE NOT is_mixed
),

stock_catch AS (
    SELECT
        scenario,
        fishery,
        year,
        stock,
        strict_sum(fish) AS fish,
        CASE WHEN min(method) = max(method) THEN min(method) ELSE min(method) || ', ' || max(method) END AS method,
        bool_or(is_filled) AS is_filled,
        strict_sum(share_error) AS share_error,
        strict_sum(own_run_error) AS own_run_error,
        strict_sum(other_runs_error) AS other_runs_error,
        sqrt(strict_sum(power(count_error, 2))) AS count_error,
        sqrt(strict_sum(power(count_error - coalesce(above_error, 0), 2))) AS below_counter_error
    FROM part
    GROUP BY scenario, fishery, year, stock
)

SELECT
    scenario,
    fishery,
    year,
    stock,
    fish,
    sqrt(power(share_error, 2) + power(count_error, 2)) AS se,
    method,
    is_filled,  -- True if its share is borrowed from another fishery or year.
    own_run_error,  -- Rise in the catch when the stock's inriver run is one standard error higher.
    other_runs_error,  -- Error that is due to other stocks' runs, or to estimated shares. It adds over fisheries.
    count_error,  -- Standard error that is due to the estimate of the whole catch.
    below_counter_error  -- The same, for the fish taken below the counter alone.
FROM stock_catch

--: named <- shared_catch.fish by fishery, year, stock, is_mixed=false
--: fish = sum(estimated) + sum(named) given estimated if fish IS NOT NULL
--:   estimated <- estimated_catch.fish where that.fish IS NOT NULL
--: fish = sum(mixed_catch * stock_share) + sum(named) + sum(empty_catch)
--:   mixed_catch <- catch_allocation.fishery_fish where that.fishery_fish IS DISTINCT FROM 0
--:   stock_share <- catch_allocation.proportion where that.fishery_fish IS DISTINCT FROM 0
--:   empty_catch <- catch_allocation.fishery_fish by fishery, year, stock, fishery_fish=0

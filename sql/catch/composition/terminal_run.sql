-- The run that reaches each stock's own waters: its spawners, and the catch that names it or that assumptions give it.
-- Fisheries in which tags were released, and catches split by estimated shares, are on the way, and are left out.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH taken AS (
    SELECT scenario, stock, year, fishery, fish FROM shared_catch WHERE NOT is_mixed
    UNION ALL
    SELECT scenario, stock, year, fishery, CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * proportion END
    FROM assumed_allocation
),

by_fishery AS (
    SELECT scenario, stock, year, fishery, strict_sum(fish) AS fish FROM taken GROUP BY ALL
),

caught AS (
    SELECT
        spawned.scenario,
        spawned.stock,
        spawned.year,
        any_value(spawned.spawners) AS spawners,
        strict_sum(CASE
            WHEN by_fishery.year IS NOT NULL THEN by_fishery.fish
            WHEN rule_for(rules.rule, 'missing_catch', expected.taken_in) = 'zero' THEN 0
        END) AS catch
    FROM escapement AS spawned
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    LEFT JOIN (
        SELECT * FROM expected_fishery WHERE taken_in NOT IN (SELECT fishery FROM dated_tag_release)
    ) AS expected
        ON
            expected.scenario = spawned.scenario AND expected.stock = spawned.stock
            AND spawned.year BETWEEN expected.first_year AND expected.last_year
    LEFT JOIN by_fishery
        ON
            by_fishery.scenario = spawned.scenario AND by_fishery.stock = spawned.stock
            AND by_fishery.year = spawned.year AND by_fishery.fishery = expected.taken_in
    GROUP BY spawned.scenario, spawned.stock, spawned.year
),

reported AS (
    SELECT
        scenario.scenario,
        stock,
        year,
        max(fish) FILTER (WHERE quantity = 'catch') AS catch,
        max(fish) FILTER (WHERE quantity = 'run') AS run
    FROM reported_total
    CROSS JOIN scenario
    WHERE quantity IN ('catch', 'run')
    GROUP BY ALL
),

with_run AS (
    SELECT
        scenario, stock, year, spawners,
        spawners + CASE WHEN removed.year IS NULL THEN 0 ELSE removed.fish END AS uncaught,
        coalesce(reported.run, uncaught + coalesce(reported.catch, caught.catch)) AS run
    FROM caught
    FULL JOIN reported USING (scenario, stock, year)
    LEFT JOIN yearly_removal AS removed USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    year,
    spawners,
    run - uncaught AS catch,  -- The terminal catch.
    run,  -- Spawners, plus the terminal catch and any removals.
    ratio(run - uncaught, run) AS exploitation_rate
FROM with_run

--: @main run
--: removed <- yearly_removal.fish
--:
--: spawners = spawners
--:
--: catch = run - spawners - sum(removed) given run
--:   run <- reported_total.fish by stock, year, quantity='run' where that.fish IS NOT NULL
--: catch = reported given reported
--:   reported <- reported_total.fish by stock, year, quantity='catch' where that.fish IS NOT NULL
--:   from spawners
--: catch = sum(fishery)
--:   "The catches in the stock's own waters. Each fishery that takes it needs a record."
--:   fishery <- /by_fishery.fish where that.fishery NOT IN (SELECT fishery FROM dated_tag_release)
--:   from spawners
--:   under missing_catch
--:
--: run = reported given reported
--:   reported <- reported_total.fish by stock, year, quantity='run' where that.fish IS NOT NULL
--: run = spawners + catch + sum(removed)
--:
--: exploitation_rate = catch / run
--:
--: by_fishery.fish = sum(named) + sum(mixed_catch * stock_share) + sum(empty_catch)
--:   named <- shared_catch.fish by stock, year, fishery, is_mixed=false
--:   mixed_catch <- assumed_allocation.fishery_fish by stock, year, fishery where that.fishery_fish IS DISTINCT FROM 0
--:   stock_share <- assumed_allocation.proportion by stock, year, fishery where that.fishery_fish IS DISTINCT FROM 0
--:   empty_catch <- assumed_allocation.fishery_fish by stock, year, fishery, fishery_fish=0

-- The run that reaches each stock's own waters: its spawners, and the catch that names it or that assumptions give it.
-- Fisheries in which tags were released, and catches split by estimated shares, are on the way, and are left out.
-- Key: scenario, stock, year
WITH taken AS (
    SELECT scenario, stock, year, fishery, fish FROM by_scenario.shared_catch WHERE NOT is_mixed
    UNION ALL
    SELECT scenario, stock, year, fishery, CASE WHEN fishery_fish = 0 THEN 0 ELSE fishery_fish * proportion END
    FROM by_scenario.assumed_allocation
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
    FROM by_scenario.escapement AS spawned
    LEFT JOIN (
        SELECT * FROM by_scenario.expected_fishery WHERE taken_in NOT IN (SELECT fishery FROM tag_release)
    ) AS expected
        ON
            expected.scenario = spawned.scenario AND expected.stock = spawned.stock
            AND spawned.year BETWEEN expected.first_year AND expected.last_year
    LEFT JOIN by_fishery
        ON
            by_fishery.scenario = spawned.scenario AND by_fishery.stock = spawned.stock
            AND by_fishery.year = spawned.year AND by_fishery.fishery = expected.taken_in
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = spawned.scenario AND rules.stock = spawned.stock
            AND spawned.year BETWEEN rules.first_year AND rules.last_year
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

summed AS (
    SELECT scenario, stock, year, spawners, coalesce(reported.run, spawners + coalesce(reported.catch,
        caught.catch)) AS run
    FROM caught
    FULL JOIN reported USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    year,
    spawners,
    run - spawners AS catch,  -- The terminal catch.
    run,  -- Spawners plus the terminal catch.
    ratio(run - spawners, run) AS exploitation_rate
FROM summed

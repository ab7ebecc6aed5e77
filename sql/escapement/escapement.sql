-- Spawners: the inriver run less the fish caught above the counter.
-- They are unknown if either is unknown, or if the removals exceed the run.
-- Key: scenario, stock, year
WITH removed AS (
    SELECT scenario, stock, year, strict_sum(fish) AS fish, strict_sum(se * se) AS variance
    FROM by_scenario.removal_above_counter
    GROUP BY scenario, stock, year
),

netted AS (
    SELECT
        inriver.*,
        inriver.is_net OR removed.year IS NULL AS has_none,
        CASE WHEN has_none THEN 0 ELSE removed.fish END AS removals,
        CASE WHEN has_none THEN 0 ELSE removed.variance END AS removals_variance
    FROM by_scenario.inriver_run AS inriver
    LEFT JOIN removed USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    year,
    CASE WHEN fish >= removals THEN fish - removals END AS spawners,
    CASE WHEN fish >= removals THEN sqrt(se * se + removals_variance) END AS se,
    method,
    is_filled,
    fish AS inriver_run,
    netted.se AS inriver_se,  -- Standard error of the inriver run.
    removals,
    is_net  -- True if the figure was reported as spawners, so that nothing is subtracted from it.
FROM netted

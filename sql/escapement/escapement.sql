-- Spawners: the inriver run less the fish caught above the counter.
-- They are unknown if either is unknown, or if the removals exceed the run.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH removed AS (
    SELECT scenario, stock, year, strict_sum(fish) AS fish, strict_sum(se * se) AS variance
    FROM removal_above_counter
    GROUP BY scenario, stock, year
),

netted AS (
    SELECT
        inriver.*,
        inriver.is_net OR removed.year IS NULL AS has_none,
        CASE WHEN has_none THEN 0 ELSE removed.fish END AS removals,
        CASE WHEN has_none THEN 0 ELSE removed.variance END AS removals_variance,
        CASE WHEN inriver.fish >= removals THEN inriver.fish - removals END AS spawners,
        CASE WHEN spawners IS NOT NULL THEN sqrt(inriver.se * inriver.se + removals_variance) END AS spawners_se
    FROM inriver_run AS inriver
    LEFT JOIN removed USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    year,
    spawners,
    spawners_se AS se,
    ratio(spawners_se, spawners) AS cv,
    normal_limit(spawners, spawners_se, -1) AS lower,  -- Lower 90% normal limit.
    normal_limit(spawners, spawners_se, 1) AS upper,  -- Upper 90% normal limit.
    method,
    is_filled,
    fish AS inriver_run,
    netted.se AS inriver_se,  -- Standard error of the inriver run.
    removals,
    is_net  -- True if the figure was reported as spawners, so that nothing is subtracted from it.
FROM netted

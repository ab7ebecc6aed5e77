-- Spawners: the inriver run less the fish caught above the counter, broodstock and other removals.
-- They are unknown if either is unknown, or if the removals exceed the run.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH removed AS (
    SELECT scenario, stock, year, strict_sum(fish) AS fish, strict_sum(se * se) AS variance
    FROM (
        SELECT scenario, stock, year, fish, se FROM removal_above_counter
        UNION ALL
        SELECT scenario, stock, year, fish, 0 FROM yearly_removal
    ) AS taken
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
    --: @shows has_none
    scenario,
    stock,
    year,
    --: spawners = inriver_run if has_none
    --:   under share_above_counter where NOT this.is_net
    --: spawners = inriver_run - removals
    --:   "The inriver run, less the fish caught or removed above the counter."
    spawners,
    --: se = inriver_se if has_none
    --: se = sqrt(inriver_se ** 2 + sum(removal_se ** 2))
    --:   removal_se <- removal_above_counter.se; spawners <- spawners
    spawners_se AS se,
    --: cv = se / spawners
    ratio(spawners_se, spawners) AS cv,
    --: lower = max(spawners - 1.6448536269514722 * se, 0)
    normal_limit(spawners, spawners_se, -1) AS lower,  -- Lower 90% normal limit.
    --: upper = spawners + 1.6448536269514722 * se
    normal_limit(spawners, spawners_se, 1) AS upper,  -- Upper 90% normal limit.
    method,
    is_filled,
    fish AS inriver_run,
    netted.se AS inriver_se,  -- Standard error of the inriver run.
    --: removals = 0 if has_none
    --:   "No fishery is assumed to lie above the counter, or the figure was reported as spawners."
    --:   under share_above_counter
    --: removals = sum(removal)
    --:   removal <- removal_above_counter.fish; removal <- yearly_removal.fish
    removals,
    is_net  -- True if the figure was reported as spawners, so that nothing is subtracted from it.
FROM netted

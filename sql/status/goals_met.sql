-- How many of the goals in force were met, by region and species. A goal is met at or over its lower bound.
-- Key: scenario, region, species, year
SELECT
    scenario,
    region,
    species,
    year,
    count(*) AS goals,  -- Goals in force.
    count(spawners) AS assessed,  -- Those whose spawners are known.
    count(*) FILTER (WHERE status IN ('within', 'above')) AS met,  -- Those that were met.
    ratio(count(*) FILTER (WHERE status IN ('within', 'above')), count(spawners)) AS share_met,  -- Of those assessed.
    count(*) FILTER (WHERE is_flagged) AS flagged  -- Stocks that missed in most recent years.
FROM goal_review
INNER JOIN stock USING (stock)
GROUP BY scenario, region, species, year

--: share_met
--:   "The goals that were met, over those that could be assessed."
--:   status <- goal_review.status where that.stock IN (SELECT stock FROM stock
--:       WHERE region IS NOT DISTINCT FROM this.region AND species IS NOT DISTINCT FROM this.species)

-- Days from release to recovery. The figure in use is the first of: the assumption travel_days; the mean of the
-- stock's tags from that fishery; the mean of its tags from all.
-- Key: scenario, species, year, fishery, stock
WITH timed AS (
    SELECT
        scenario,
        species,
        year,
        fishery,
        stock,
        coalesce(sum(fish) FILTER (WHERE travel_days IS NOT NULL), 0) AS tags_timed,
        sum(fish * travel_days) AS day_sum,
        min(date - release_date) AS fewest_days,
        max(date - release_date) AS most_days
    FROM assigned_recovery
    WHERE fate IN ('terminal', 'recaptured')
    GROUP BY ALL
)

SELECT
    timed.scenario,
    species,
    year,
    fishery,  -- Where the tags were released.
    timed.stock,  -- The stock; empty for recaptures in the fisheries of release.
    tags_timed,  -- Tags whose time is known.
    ratio(day_sum, tags_timed) AS mean_days,  -- Their mean.
    fewest_days,  -- The shortest of those with both dates.
    most_days,  -- The longest.
    coalesce(
        as_number(rule_for(rules.rule, 'travel_days', fishery)),
        mean_days,
        ratio(sum(day_sum) OVER all_fisheries, sum(tags_timed) OVER all_fisheries)
    ) AS travel_days  -- The figure in use.
FROM timed
LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
WINDOW all_fisheries AS (PARTITION BY timed.scenario, species, year, timed.stock)

-- The share of the spawners that are of hatchery origin (pHOS), in the stocks that have any.
-- It comes from reported spawners; else from the inriver run's counts, less the hatchery fish that were caught or removed
-- above the counter; else from samples, which are taken to be of the spawners; else from the assumption hatchery_share.
-- Fish that were taken, and whose origin is not known, are taken to be like the run. The shares are taken as exact.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH observed AS (
    SELECT
        scenario, stock, year,
        arg_min(source, list_position(['spawners', 'escapement', 'counts', 'samples'], source)) AS source,
        arg_min(hatchery_share, list_position(['spawners', 'escapement', 'counts', 'samples'], source)) AS share
    FROM makeup
    WHERE fishery IS NULL AND source <> 'removals' AND hatchery_share IS NOT NULL
    GROUP BY scenario, stock, year
),

taken AS (
    SELECT scenario, stock, year, sum(fish) AS fish, sum(fish * hatchery_share) AS hatchery
    FROM (
        SELECT scenario, stock, year, fish, hatchery_share
        FROM removal_above_counter
        INNER JOIN catch_makeup USING (scenario, stock, fishery, year)
        UNION ALL
        SELECT scenario, stock, year, fish, hatchery_share
        FROM yearly_removal
        INNER JOIN (FROM makeup WHERE source = 'removals') AS marked USING (scenario, stock, year)
    ) AS of_known_origin
    WHERE hatchery_share IS NOT NULL
    GROUP BY scenario, stock, year
),

known AS (
    SELECT
        scenario, stock, year, spawners,
        coalesce(source, CASE WHEN rule['hatchery_share'] IS NOT NULL THEN 'assumed' END) AS source,
        coalesce(share, as_number(rule['hatchery_share'])) AS share,
        rule['count_hatchery_fish'] IS NOT DISTINCT FROM 'yes' AS is_asked,
        CASE WHEN observed.source IN ('escapement', 'counts') AND NOT is_net AND spawners > 0 THEN taken.fish END AS taken_fish,
        taken.hatchery AS taken_hatchery
    FROM (SELECT scenario, stock, year, spawners, is_net FROM escapement) AS spawned
    FULL JOIN observed USING (scenario, stock, year)
    LEFT JOIN taken USING (scenario, stock, year)
    LEFT JOIN yearly_rule USING (scenario, stock, year)
    QUALIFY max(coalesce(observed.share, as_number(rule['hatchery_share']))) OVER (PARTITION BY scenario, stock) > 0
),

netted AS (
    SELECT *, share + coalesce((share * taken_fish - taken_hatchery) / spawners, 0) AS left_share FROM known
)

SELECT
    scenario,
    stock,
    year,
    spawners,
    CASE WHEN left_share BETWEEN -1e-9 AND 1 + 1e-9 THEN least(greatest(left_share, 0), 1) END AS hatchery_share,
    spawners * hatchery_share AS hatchery_spawners,  -- Spawners of hatchery origin.
    spawners * (1 - hatchery_share) AS natural_spawners,  -- Spawners of natural origin.
    share AS run_share,  -- The hatchery share as it was observed or assumed, which catches with no marks take too.
    source AS method,  -- Where the share comes from.
    is_asked OR min(share) OVER (PARTITION BY scenario, stock) = 1 AS counts_all  -- True if hatchery fish count as recruits.
FROM netted

--: @main hatchery_share
--: @shows taken_fish, taken_hatchery
--:
--: spawners = spawners
--:
--: hatchery_share = (run_share * (spawners + taken_fish) - taken_hatchery) / spawners if taken_fish IS NOT NULL
--:   "The run's hatchery fish, less those that were caught or removed above the counter."
--: hatchery_share = run_share
--:
--: hatchery_spawners = spawners * hatchery_share
--: natural_spawners = spawners * (1 - hatchery_share)
--:
--: run_share = observed given observed
--:   observed <- makeup.hatchery_share by stock, fishery=NULL, year, source=method
--: run_share = assumed given assumed
--:   assumed <- assumption.hatchery_share
--: run_share
--:   "Unknown: the stock has hatchery fish in other years. Load this year's marks, or set hatchery_share."
--:   other_year <- makeup.hatchery_share by stock, fishery=NULL where that.hatchery_share > 0
--:   under hatchery_share by year=any
--:
--: counts_all
--:   under count_hatchery_fish
--:
--: taken_fish, taken_hatchery
--:   "Of the fish that were caught or removed above the counter, and whose origin is known."
--:   removed <- yearly_removal.fish; caught <- removal_above_counter.fish
--:   share <- catch_makeup.hatchery_share where that.fishery IN (SELECT fishery FROM by_scenario.removal_above_counter)
--:   share <- makeup.hatchery_share by stock, year, source='removals'

-- Each stock's share of each mixed catch it has a part in: estimated if there is an estimate, and otherwise assumed.
-- The share is unknown if an assumption gives the stock a part in a catch whose estimate does not name it; and if
-- nothing splits the catch of a fishery in which the stock was found in another year.
-- Key: scenario, fishery, species, year, stock
WITH candidate AS (
    SELECT
        *, 1 AS place, sqrt(own_run_error * own_run_error + other_runs_error * other_runs_error) AS share_se
    FROM assumed_allocation
    UNION ALL BY NAME
    SELECT
        estimated.scenario,
        caught.fishery,
        caught.species,
        caught.year,
        estimated.stock,
        CASE WHEN caught.year = estimated.year THEN 0 ELSE 2 END AS place,
        caught.fish AS fishery_fish,
        coalesce(caught.se, caught.fish * as_number(rule_for(rules.rule, 'catch_cv', caught.fishery))) AS fishery_se,
        CASE WHEN place = 0 THEN ratio(estimated.fish, caught.fish) END AS proportion,
        CASE WHEN place = 0 THEN ratio(estimated.se, caught.fish) END AS share_se,
        0 * share_se AS own_run_error,
        CASE WHEN place = 0 THEN ratio(estimated.shared_error, caught.fish) END AS other_runs_error,
        CASE WHEN place = 0 THEN estimated.method ELSE 'no estimate' END AS method,
        place = 0 AND estimated.is_filled AS is_filled
    FROM estimated_catch AS estimated
    INNER JOIN fishery_catch AS caught
        ON caught.fishery = estimated.fishery AND caught.species IS NOT DISTINCT
        FROM estimated.species AND caught.stock IS NULL
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = estimated.scenario AND rules.stock = estimated.stock AND rules.year = caught.year
    WHERE place = 0 OR estimated.fish IS DISTINCT FROM 0
),

chosen AS (
    SELECT
        *,
        min(place) OVER (PARTITION BY scenario, fishery, species, year) AS best,
        coalesce(max(share_above) OVER own, 0) AS above,
        place = best AND coalesce(above <= proportion + 1e-9, true) AS is_usable
    FROM candidate
    WINDOW own AS (PARTITION BY scenario, fishery, species, year, stock)
    QUALIFY row_number() OVER (own ORDER BY place) = 1 AND (place = best OR (place = 1 AND proportion IS DISTINCT
    FROM 0))
)

SELECT
    scenario,
    fishery,
    species,
    year,
    stock,
    fishery_fish,  -- The whole catch.
    fishery_se,  -- Its standard error.
    CASE WHEN is_usable THEN proportion END AS proportion,  -- The stock's share of the whole catch.
    CASE WHEN is_usable THEN share_se END AS share_se,  -- Its standard error; 0 for a fixed share.
    above AS share_above,  -- Share of the whole catch taken from the stock above its counter.
    own_run_error,  -- Rise in the share when the stock's inriver run is one standard error higher.
    other_runs_error,  -- Error in the share that is due to other stocks' runs, or to its estimate. It adds over fisheries.
    CASE WHEN place = best THEN method ELSE 'not named in the estimate' END AS method,
    place <> 1 AS is_estimated,  -- False if the stock's part in the catch rests on an assumption.
    coalesce(is_filled, false) AS is_filled  -- True if the estimate is borrowed from another fishery or year.
FROM chosen

--: @main proportion
--: @shows place, best, is_usable
--:
--: fishery_fish = catch if is_estimated
--:   catch <- fishery_catch.fish by fishery, species, year, stock=NULL
--: fishery_fish = catch
--:   catch <- shared_catch.fish by fishery, species, year, stock, is_mixed=true
--:
--: proportion = stock_catch / mixed_catch if place = 0 AND is_usable
--:   stock_catch <- estimated_catch.fish; mixed_catch <- fishery_fish
--: proportion = assumed if place = 1 AND is_usable
--:   assumed <- assumed_allocation.proportion
--: proportion if place = 2
--:   "Unknown: the stock was found in this fishery in another year, and nothing splits this year's catch."
--:   other_year <- estimated_catch.fish by fishery, species, stock
--: proportion if place <> best
--:   "Unknown: an assumption gives the stock a part in this catch, and the estimate does not name it."
--:   assumed <- assumed_allocation.proportion; estimated <- estimated_catch.fish by fishery, species, year
--: proportion
--:   "Unknown: the share taken above the counter exceeds the stock's whole share."
--:   estimated <- estimated_catch.fish
--:   under share_above_counter by fishery

-- Catch times age share times stock share, for each stratum that has shares. It takes the first of: its own period's;
-- the borrowed period's; its whole year's; its lender's whole year's. Its own age's come before those of all ages.
-- Key: scenario, fishery, species, year, period, age, stock
WITH offered AS (
    SELECT
        *,
        unnest([
            CASE WHEN period IS NOT NULL THEN fishery END,
            CASE WHEN lender_period IS NOT NULL THEN coalesce(lender, fishery) END,
            fishery,
            lender
        ]) AS sampled_fishery,
        unnest([name_key(period), lender_period, NULL, NULL]) AS sampled_period,
        unnest([1, 2, 3, 4]) AS place
    FROM catch_stratum
)

SELECT
    stratum.scenario,
    stratum.fishery,
    stratum.species,
    stratum.year,
    stratum.period,
    stratum.age,  -- The age; empty for all ages.
    share.stock,
    stratum.fish * share.proportion AS fish,
    CASE place
        WHEN 2 THEN 'as period ' || share.period || coalesce(' of ' || nullif(share.fishery, stratum.fishery), '')
        WHEN 4 THEN 'as ' || share.fishery
        ELSE share.method
    END AS method,
    place IN (2, 4) OR starts_with(share.method, 'vulnerability of') AS is_filled,  -- True if the shares are borrowed.
    scaled_errors(stratum.errors, share.proportion) || scaled_errors(share.errors, stratum.fish) AS errors,
    stratum.fish AS stratum_fish,  -- The stratum's whole catch.
    stratum.errors AS stratum_errors,  -- Its errors.
    stratum.matched_species,  -- The species whose shares it takes.
    stratum.sampled_fishery,  -- The fishery whose shares it takes.
    share.period AS sampled_period,  -- Their period.
    share.age AS sampled_age  -- Their age.
FROM offered AS stratum
INNER JOIN estimated_share AS share
    ON
        share.scenario = stratum.scenario AND share.fishery = sampled_fishery AND share.year = stratum.year
        AND share.species IS NOT DISTINCT FROM matched_species
        AND name_key(share.period) IS NOT DISTINCT FROM stratum.sampled_period
WHERE share.age IS NULL OR share.age = stratum.age
QUALIFY rank() OVER (
    PARTITION BY stratum.scenario, stratum.fishery, stratum.species, stratum.year, stratum.period, stratum.age
    ORDER BY place, share.age IS NULL
) = 1

--: @shows place
--: fish = catch * stock_share
--:   catch <- catch_stratum.fish
--:   stock_share <- estimated_share.proportion by fishery=sampled_fishery, species=matched_species, year,
--:       period=sampled_period, age=sampled_age, stock
--:   under shares_from_fishery by stock=NULL, fishery, item=name_key(period) if place > 1
--:   under shares_from_period by stock=NULL, fishery, item=name_key(period) if place > 1

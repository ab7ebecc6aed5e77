-- Each part of each year's run, split among all the ages that the stock has shown.
-- An age that the part's samples lack has no fish; with no samples, every age is unknown.
-- Where only large fish are counted, each age is their number times its share over theirs, with the variance
-- of that ratio in a multinomial sample.
-- Key: scenario, stock, year, part, fishery, age
WITH composition AS NOT MATERIALIZED (
    SELECT * FROM by_scenario.stock_age_composition
    UNION ALL BY NAME
    SELECT * FROM by_scenario.usual_ages  -- These hold for any year, and so have none.
),

split AS (
    SELECT
        matched.*,
        shown.age,
        shown.total_age,
        CASE WHEN matched.least_ocean_age IS NULL OR ages.proportion IS NULL THEN 1
            ELSE large.large_share END AS counted_share,
        CASE WHEN sample IS NOT NULL OR matched.fish = 0 THEN coalesce(ages.proportion, 0) / counted_share END AS share,
        coalesce(ages.total_age_share, 0) / counted_share AS group_share,
        CASE WHEN sample.has_variance OR matched.fish = 0 THEN matched.fish * fish_on_sample END AS sample_weight,
        (try_cast(split_part(shown.age, '.', 2) AS INTEGER) >= matched.least_ocean_age)::INTEGER AS is_large,
        ratio(ages.se * ages.se, 1 - ages.proportion) / (counted_share * counted_share) AS ratio_factor,
        coalesce(ratio_factor * (1 + share * (1 - 2 * is_large)), ages.se * ages.se, 0) AS share_variance,
        coalesce(
            ratio_factor * (1 + group_share * (1 - is_large) - large.large_at_age / counted_share),
                ages.total_age_covariance, 0
        ) AS share_covariance
    FROM by_scenario.aged_part AS matched
    INNER JOIN (SELECT DISTINCT scenario, stock, age, total_age FROM composition) AS shown
        ON shown.scenario = matched.scenario AND shown.stock = matched.stock
    LEFT JOIN composition AS ages
        ON
            ages.scenario = matched.scenario AND ages.stock = matched.stock AND ages.age = shown.age
            AND ages.fishery IS NOT DISTINCT FROM sample.fishery AND ages.year IS NOT DISTINCT FROM sample.year
    LEFT JOIN by_scenario.large_fish_share AS large
        ON
            large.scenario = matched.scenario AND large.stock = matched.stock AND large.total_age = shown.total_age
            AND large.least_ocean_age = matched.least_ocean_age AND large.year IS NOT DISTINCT FROM sample.year
)

SELECT
    scenario,
    stock,
    year,
    part,  -- spawners, catch or whole run.
    fishery,  -- The fishery of a catch; empty for all fisheries together.
    age,
    total_age,
    CASE WHEN sample IS NOT NULL THEN share END AS proportion,  -- Fish of this age for each fish of the part.
    fish * share AS fish,
    sample.method AS method,  -- Where the ages come from.
    is_escapement_only,  -- True if the stock's catch is left to its mortality rates.
    part = 'catch' AND sample IS NOT NULL AND sample.fishery IS NULL AS takes_stock_ages,  -- True for a catch with no samples.
    is_filled OR coalesce(sample.is_filled, false) AS is_filled,  -- True if an assumption supplied the part or its ages.
    own_run_error * share AS own_run_error,  -- Rise in the fish when the stock's inriver run is one standard error higher.
    other_runs_error * share AS other_runs_error,  -- Standard error that is due to other stocks' runs.
    power(count_error * share, 2) + sample_weight * share_variance
        AS added_variance,  -- Variance that this part's catch estimate and age sample add to the return at this age.
    power(count_error, 2) * share * group_share + sample_weight * share_covariance
        AS added_covariance  -- The same for the covariance with all ages of the same total age.
FROM split

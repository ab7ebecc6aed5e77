-- Each part of each year's run that counts towards the returns, with the ages that it takes.
-- A catch with no samples takes its stock's ages of that year. A stock with none takes the mean of its
-- other years if fill_ages_with_mean says so. Pink salmon need no samples.
-- A stock whose recruits come from mortality rates has only its spawners here, so that no fish counts twice.
-- Key: scenario, stock, year, part, fishery
WITH sampled AS NOT MATERIALIZED (
    SELECT
        scenario,
        stock,
        fishery,
        year,
        any_value(struct_pack(fishery, year, lender, method, is_filled, has_variance := se IS NOT NULL)) AS sample
    FROM (
        SELECT * FROM by_scenario.stock_age_composition
        UNION ALL BY NAME
        SELECT * FROM by_scenario.usual_ages  -- These hold for any year, and so have none.
    ) AS composition
    GROUP BY scenario, stock, fishery, year
),

part AS (
    SELECT
        part.* REPLACE (
            CASE WHEN rated.stock IS NULL THEN part ELSE 'spawners' END AS part,
            CASE WHEN rated.stock IS NULL THEN fish ELSE spawners END AS fish,
            CASE WHEN rated.stock IS NULL THEN own_run_error ELSE spawners_se END AS own_run_error
        ),
        rated.stock IS NOT NULL AS is_escapement_only
    FROM by_scenario.run_part AS part
    LEFT JOIN by_scenario.rated_stock AS rated ON rated.scenario = part.scenario AND rated.stock = part.stock
    WHERE rated.stock IS NULL OR part.part <> 'catch'
)

SELECT
    part.scenario,
    part.stock,
    part.year,
    part.part,  -- spawners, catch or whole run.
    part.fishery,  -- The fishery of a catch; empty for all fisheries together.
    part.fish,
    part.own_run_error,  -- Rise in the part when the stock's inriver run is one standard error higher.
    part.other_runs_error,  -- Standard error that is due to other stocks' runs.
    part.count_error,  -- Standard error that the estimate of this catch adds to the run.
    part.is_filled,
    part.is_escapement_only,  -- True if the stock's catch is left to its mortality rates.
    CASE WHEN part.part = 'spawners' THEN as_number(rules.rule['large_fish_ocean_age']) END
        AS least_ocean_age,  -- If only large fish are counted, their fewest winters at sea.
    coalesce(
        of_catch.sample,
        of_stock.sample,
        CASE WHEN rules.rule['fill_ages_with_mean'] = 'yes' OR NOT usual.sample.is_filled THEN usual.sample END
    ) AS sample,  -- The fishery and year of the ages it takes, and where they come from.
    sum(part.fish) OVER (PARTITION BY part.scenario, part.stock, part.year, coalesce(of_catch.fishery,
        of_stock.sample.lender))
        AS fish_on_sample  -- Fish in all the parts that take the same ages, and so share their error.
FROM part
LEFT JOIN sampled AS of_catch
    ON
        of_catch.scenario = part.scenario AND of_catch.stock = part.stock AND of_catch.year = part.year
        AND of_catch.fishery = part.fishery AND of_catch.fishery IS NOT NULL
LEFT JOIN sampled AS of_stock
    ON
        of_stock.scenario = part.scenario AND of_stock.stock = part.stock AND of_stock.year = part.year
        AND of_stock.fishery IS NULL
LEFT JOIN sampled AS usual ON usual.scenario = part.scenario AND usual.stock = part.stock AND usual.year IS NULL
LEFT JOIN by_scenario.stock_rule AS rules
    ON
        rules.scenario = part.scenario AND rules.stock = part.stock
        AND part.year BETWEEN rules.first_year AND rules.last_year

-- Each part of each year's run, split among all the ages that the stock has shown.
-- An age that the part's samples lack has no fish; with no samples, every age is unknown.
-- A catch with no samples takes its stock's ages of that year. A stock with none takes the mean of its
-- other years if fill_ages_with_mean says so. Pink salmon need no samples.
-- Key: scenario, stock, year, part, fishery, age
WITH composition AS NOT MATERIALIZED (
    SELECT * FROM by_scenario.stock_age_composition
    UNION ALL BY NAME
    SELECT * FROM by_scenario.usual_ages  -- These hold for any year, and so have none.
),

sampled AS NOT MATERIALIZED (
    SELECT
        scenario,
        stock,
        fishery,
        year,
        any_value(struct_pack(fishery, year, lender, method, is_filled, has_variance := se IS NOT NULL)) AS sample
    FROM composition
    GROUP BY scenario, stock, fishery, year
),

matched AS (
    SELECT
        part.*,
        coalesce(
            of_catch.sample,
            of_stock.sample,
            CASE WHEN rules.rule['fill_ages_with_mean'] = 'yes' OR NOT usual.sample.is_filled THEN usual.sample END
        ) AS sample,
        -- Parts that are aged by one and the same sample share its error.
        sum(part.fish) OVER (
            PARTITION BY part.scenario, part.stock, part.year, coalesce(of_catch.fishery, of_stock.sample.lender)
        ) AS fish_on_sample
    FROM by_scenario.run_part AS part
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
),

split AS (
    SELECT
        matched.*,
        shown.age,
        shown.total_age,
        CASE WHEN sample IS NOT NULL OR matched.fish = 0 THEN coalesce(ages.proportion, 0) END AS share,
        coalesce(ages.total_age_share, 0) AS total_age_share,
        CASE WHEN sample.has_variance OR matched.fish = 0 THEN matched.fish * fish_on_sample END AS sample_weight,
        coalesce(ages.se * ages.se, 0) AS share_variance,
        coalesce(ages.total_age_covariance, 0) AS share_covariance
    FROM matched
    INNER JOIN (SELECT DISTINCT scenario, stock, age, total_age FROM composition) AS shown
        ON shown.scenario = matched.scenario AND shown.stock = matched.stock
    LEFT JOIN composition AS ages
        ON
            ages.scenario = matched.scenario AND ages.stock = matched.stock AND ages.age = shown.age
            AND ages.fishery IS NOT DISTINCT FROM sample.fishery AND ages.year IS NOT DISTINCT FROM sample.year
)

SELECT
    scenario,
    stock,
    year,
    part,  -- spawners, catch or whole run.
    fishery,  -- The fishery of a catch; empty for all fisheries together.
    age,
    total_age,
    CASE WHEN sample IS NOT NULL THEN share END AS proportion,  -- Share of the part that is of this age.
    fish * share AS fish,
    sample.method AS method,  -- Where the ages come from.
    part = 'catch' AND sample IS NOT NULL AND sample.fishery IS NULL AS takes_stock_ages,  -- True for a catch with no samples.
    is_filled OR coalesce(sample.is_filled, false) AS is_filled,  -- True if an assumption supplied the part or its ages.
    own_run_error * share AS own_run_error,  -- Rise in the fish when the stock's inriver run is one standard error higher.
    other_runs_error * share AS other_runs_error,  -- Standard error that is due to other stocks' runs.
    power(count_error * share, 2) + sample_weight * share_variance
        AS added_variance,  -- Variance that this part's catch estimate and age sample add to the return at this age.
    power(count_error, 2) * share * total_age_share + sample_weight * share_covariance
        AS added_covariance  -- The same for the covariance with all ages of the same total age.
FROM split

-- Each part of each year's run, split by age. A part with no ages has one row, with no age.
-- A catch with no samples takes its stock's ages of that year. A stock with none takes the mean of its
-- other years if fill_ages_with_mean says so; its variance is then that of one more year.
-- Pink salmon need no samples: all are aged 0.1.
-- Key: scenario, stock, year, part, fishery, age
WITH in_hand AS (
    SELECT
        *,
        sum(proportion) OVER (PARTITION BY scenario, stock, fishery, year, total_age) AS total_age_share
    FROM by_scenario.stock_age_composition
),

over_years AS (
    SELECT
        scenario,
        stock,
        age,
        total_age,
        sum(proportion) AS share_sum,
        sum(proportion * proportion) AS square_sum,
        sum(proportion * total_age_share) AS product_sum,
        round(sum(sum(proportion)) OVER (PARTITION BY scenario, stock)) AS years,
        sum(sum(proportion)) OVER (PARTITION BY scenario, stock, total_age) AS total_age_sum
    FROM in_hand
    WHERE fishery IS NULL
    GROUP BY scenario, stock, age, total_age
),

-- The mean and the ages of pink salmon hold for any year, and so have none.
composition AS (
    SELECT
        scenario, stock, fishery, year, age, total_age, proportion, total_age_share,
        se * se AS variance, total_age_covariance, method, is_filled, lender
    FROM in_hand
    UNION ALL
    SELECT
        scenario, stock, NULL, NULL, age, total_age, share_sum / years, total_age_sum / years,
        ratio(abs(square_sum - share_sum * share_sum / years), years - 1) * (1 + 1 / years),
        ratio(product_sum - share_sum * total_age_sum / years, years - 1) * (1 + 1 / years),
        'mean of other years', true, NULL
    FROM over_years
    ANTI JOIN (SELECT stock FROM stock WHERE species = 'pink') AS pink USING (stock)
    UNION ALL
    SELECT scenario, stock, NULL, NULL, '0.1', 2, 1, 1, 0, 0, 'all pink salmon are aged 2', false, NULL
    FROM stock
    CROSS JOIN scenario
    WHERE species = 'pink'
),

sampled AS (
    SELECT scenario, stock, fishery, year, any_value(lender) AS lender FROM in_hand GROUP BY scenario, stock, fishery, year
),

matched AS (
    SELECT
        part.*,
        of_catch.fishery AS ages_fishery,
        coalesce(of_catch.year, of_stock.year) AS ages_year,
        ages_year IS NOT NULL OR rules.rule['fill_ages_with_mean'] = 'yes' OR stock.species = 'pink' AS has_ages,
        -- Parts that are aged by one and the same sample share its error.
        sum(part.fish) OVER (
            PARTITION BY
                part.scenario, part.stock, part.year,
                CASE WHEN of_catch.fishery IS NULL THEN of_stock.lender ELSE of_catch.fishery END
        ) AS fish_on_sample
    FROM by_scenario.run_part AS part
    LEFT JOIN sampled AS of_catch
        ON
            of_catch.scenario = part.scenario AND of_catch.stock = part.stock AND of_catch.year = part.year
            AND of_catch.fishery = part.fishery
    LEFT JOIN sampled AS of_stock
        ON
            of_stock.scenario = part.scenario AND of_stock.stock = part.stock AND of_stock.year = part.year
            AND of_stock.fishery IS NULL
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = part.scenario AND rules.stock = part.stock
            AND part.year BETWEEN rules.first_year AND rules.last_year
    LEFT JOIN stock ON stock.stock = part.stock
)

SELECT
    matched.scenario,
    matched.stock,
    matched.year,
    matched.part,  -- spawners, catch or whole run.
    matched.fishery,  -- The fishery of a catch; empty for all fisheries together.
    ages.age,
    ages.total_age,
    ages.proportion,  -- Share of the part that is of this age.
    CASE WHEN matched.fish = 0 THEN 0 ELSE matched.fish * ages.proportion END AS fish,
    CASE
        WHEN matched.part = 'catch' AND matched.ages_fishery IS NULL THEN 'ages of the stock: ' || ages.method
        ELSE ages.method
    END AS method,  -- Where the ages come from.
    matched.is_filled OR coalesce(ages.is_filled, false)
        AS is_filled,  -- True if an assumption supplied the part or its ages.
    matched.own_run_error * ages.proportion
        AS own_run_error,  -- Rise in the fish when the stock's inriver run is one standard error higher.
    matched.other_runs_error * ages.proportion AS other_runs_error,  -- Standard error that is due to other stocks' runs.
    power(matched.count_error * ages.proportion, 2) + matched.fish * matched.fish_on_sample * ages.variance
        AS added_variance,  -- Variance that this part's catch estimate and age sample add to the return at this age.
    power(matched.count_error, 2) * ages.proportion * ages.total_age_share
    + matched.fish * matched.fish_on_sample * ages.total_age_covariance
        AS added_covariance  -- The same for the covariance with all ages of the same total age.
FROM matched
LEFT JOIN composition AS ages
    ON
        ages.scenario = matched.scenario AND ages.stock = CASE WHEN matched.has_ages THEN matched.stock END
        AND ages.fishery IS NOT DISTINCT FROM matched.ages_fishery
        AND ages.year IS NOT DISTINCT FROM matched.ages_year

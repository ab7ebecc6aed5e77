-- Each brood's return at each total age that the stock has shown, and how much of it is still unseen.
-- An age's usual share is its mean return over the sum of all the ages' mean returns.
-- A blank at an age that the stock never shows is not counted as unseen.
-- A stock with no returns by age has one row a brood, with no age.
-- Key: scenario, stock, brood_year, total_age
WITH returned AS (
    SELECT *, avg(fish) OVER (PARTITION BY scenario, stock, age) AS usual_fish
    FROM by_scenario.return_by_age
),

by_total_age AS (
    SELECT
        scenario,
        stock,
        brood_year,
        total_age,
        sum(fish) AS seen_fish,
        coalesce(sum(usual_fish) FILTER (WHERE fish IS NULL), 0) AS blank_fish,
        strict_sum(total_age_covariance) AS variance,
        bool_or(is_filled) AS uses_filled_run
    FROM returned
    GROUP BY scenario, stock, brood_year, total_age
    HAVING count(fish) > 0
),

-- Each stock is gathered into one row and spread out again, with a blank row added for every brood and age.
-- The returns are thus read once, which lets a query for one stock skip the others.
gathered AS (
    SELECT
        scenario,
        stock,
        list(struct_pack(brood_year, total_age, seen_fish, blank_fish, variance, uses_filled_run))
            FILTER (WHERE total_age IS NOT NULL) AS returns,
        list(struct_pack(brood_year, spawners, se, is_filled)) FILTER (WHERE total_age IS NULL) AS parents,
        min(brood_year + total_age) AS first_return,
        max(brood_year + total_age) AS last_return
    FROM (
        SELECT * FROM by_total_age
        UNION ALL BY NAME
        SELECT scenario, stock, year AS brood_year, spawners, se, is_filled FROM by_scenario.escapement
    ) AS returns_and_parents
    GROUP BY scenario, stock
),

listed AS (
    SELECT
        *,
        coalesce(list_distinct([seen.total_age FOR seen IN returns]), [NULL]) AS ages,
        list_sum([list_avg([seen.seen_fish FOR seen IN returns IF seen.total_age = age]) FOR age IN ages])
            AS usual_return,
        coalesce([parent.brood_year FOR parent IN parents], []) AS parent_years,
        list_distinct([seen.brood_year FOR seen IN returns IF NOT list_contains(parent_years,
            seen.brood_year)]) AS orphans
    FROM gathered
),

spread AS (
    SELECT
        scenario,
        stock,
        first_return,
        last_return,
        usual_return,
        unnest(list_concat(returns, flatten([
            [struct_insert(parent, total_age := age) FOR age IN ages]
            FOR parent IN list_concat(parents, [{'brood_year': orphan} FOR orphan IN orphans])
        ])), max_depth := 2)
    FROM listed
),

brood AS (
    SELECT
        scenario,
        stock,
        brood_year,
        total_age,
        max(COLUMNS('_fish$|_return$|^(variance|uses_filled_run|spawners)$')),
        max(se) AS spawners_se,
        coalesce(max(is_filled), false) AS spawners_filled
    FROM spread
    GROUP BY scenario, stock, brood_year, total_age
),

cell AS (
    SELECT
        brood.*,
        avg(seen_fish) OVER same_age AS usual_fish,
        coalesce(blank_fish, usual_fish) AS unseen_fish,
        CASE
            WHEN seen_fish IS NOT NULL AND blank_fish = 0 THEN NULL
            WHEN brood_year + total_age BETWEEN first_return AND last_return
                THEN rule_for(rules.rule, 'fill_return', total_age)
            ELSE rules.rule['fill_return|' || total_age]
        END AS fill,
        avg(seen_fish) FILTER (WHERE spawners IS NOT NULL AND blank_fish = 0) OVER same_age AS mean_fish,
        var_samp(seen_fish) FILTER (WHERE spawners IS NOT NULL AND blank_fish = 0) OVER same_age AS spread,
        as_number(rules.rule['complete_threshold']) AS threshold
    FROM brood
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = brood.scenario AND rules.stock = brood.stock
            AND brood.brood_year BETWEEN rules.first_year AND rules.last_year
    WINDOW same_age AS (PARTITION BY brood.scenario, brood.stock, total_age)
),

filled AS (
    SELECT
        *,
        CASE
            WHEN fill = 'zero' THEN coalesce(seen_fish, 0)
            WHEN fill = 'mean' THEN coalesce(seen_fish + unseen_fish, mean_fish)
        END AS filled_fish
    FROM cell
)

SELECT
    scenario,
    stock,
    brood_year,
    total_age,
    coalesce(filled_fish, seen_fish) AS seen_fish,  -- The part of the return that is known or filled.
    CASE WHEN filled_fish IS NULL THEN ratio(unseen_fish, usual_return) ELSE 0 END
        AS unseen_share,  -- Share of a usual return that the unknown part stands for.
    CASE
        WHEN filled.seen_fish IS NOT NULL THEN variance
        WHEN fill = 'mean' THEN spread
        ELSE 0
    END AS variance,  -- Variance of the part that is known or filled.
    filled_fish IS NOT NULL AS is_filled,
    coalesce(uses_filled_run, false) AS uses_filled_run,  -- True if a part of that year's run, or its ages, were filled.
    spawners,
    spawners_se,
    spawners_filled,  -- True if an assumption supplied the spawners.
    coalesce(threshold, 0.01) AS threshold  -- The unseen share below which the brood is complete.
FROM filled

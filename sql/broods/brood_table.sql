-- Each brood's spawners and the fish they produced, by total age.
-- A brood is complete when the ages not yet seen usually make up less of the return than a threshold;
-- until then its recruits are unknown. Reported recruits come before the sum of the ages.
-- Where recruits come from mortality rates, the ages hold the escapement alone, and the recruits are
-- their sum over the share that survived fishing.
-- The standard error of the recruits takes the years of return as independent, and the rates as exact.
-- Key: scenario, stock, brood_year
-- Separate for each: stock
WITH all_ages AS (
    SELECT
        scenario,
        stock,
        brood_year,
        any_value(spawners) AS spawners,
        any_value(spawners_se) AS spawners_se,
        any_value(spawners_filled) AS spawners_filled,
        sum(seen_fish) FILTER (WHERE total_age NOT BETWEEN 2 AND 8) AS other_ages,
        sum(seen_fish) AS seen_fish,
        sum(unseen_share) AS unseen_share,
        strict_sum(variance) AS variance,
        coalesce(sum(unseen_share) = 0 OR sum(unseen_share) < any_value(threshold), false) AS ages_complete,
        CASE WHEN ages_complete THEN 0 END AS if_never_shown,  -- The return at an age that the stock never shows.
        CASE WHEN bool_or(total_age = 2) THEN sum(whole_fish) FILTER (WHERE total_age = 2) ELSE if_never_shown END AS age_2,
        CASE WHEN bool_or(total_age = 3) THEN sum(whole_fish) FILTER (WHERE total_age = 3) ELSE if_never_shown END AS age_3,
        CASE WHEN bool_or(total_age = 4) THEN sum(whole_fish) FILTER (WHERE total_age = 4) ELSE if_never_shown END AS age_4,
        CASE WHEN bool_or(total_age = 5) THEN sum(whole_fish) FILTER (WHERE total_age = 5) ELSE if_never_shown END AS age_5,
        CASE WHEN bool_or(total_age = 6) THEN sum(whole_fish) FILTER (WHERE total_age = 6) ELSE if_never_shown END AS age_6,
        CASE WHEN bool_or(total_age = 7) THEN sum(whole_fish) FILTER (WHERE total_age = 7) ELSE if_never_shown END AS age_7,
        CASE WHEN bool_or(total_age = 8) THEN sum(whole_fish) FILTER (WHERE total_age = 8) ELSE if_never_shown END AS age_8,
        list_sort(list(total_age) FILTER (WHERE is_filled)) AS filled_ages,
        list_sort(list(total_age) FILTER (WHERE uses_filled_run)) AS ages_from_filled_runs
    FROM (SELECT *, CASE WHEN unseen_share > 0 THEN NULL ELSE seen_fish END AS whole_fish FROM brood_by_age) AS at_age
    GROUP BY scenario, stock, brood_year
),

settled AS (
    SELECT
        all_ages.*,
        rates.landed_rate,
        rates.incidental_rate,
        rates.mortality_rate,
        rated.stock IS NOT NULL AS uses_rates,
        CASE WHEN NOT ages_complete THEN NULL WHEN uses_rates THEN 1 / (1 - rates.mortality_rate) ELSE 1 END AS expansion,
        coalesce(reported.fish, seen_fish * expansion) AS recruits,
        CASE WHEN reported.fish IS NOT NULL THEN reported.se ELSE sqrt(abs(variance)) * expansion END AS recruits_se,
        reported.fish IS NOT NULL AS is_reported
    FROM all_ages
    LEFT JOIN rated_stock AS rated USING (scenario, stock)
    LEFT JOIN applied_mortality AS rates USING (scenario, stock, brood_year)
    LEFT JOIN reported_total AS reported
        ON reported.stock = all_ages.stock AND reported.year = all_ages.brood_year AND reported.quantity = 'recruits'
)

SELECT
    scenario,
    stock,
    brood_year,
    spawners,
    age_2,  -- Return at total age 2.
    age_3,  -- Return at total age 3.
    age_4,  -- Return at total age 4.
    age_5,  -- Return at total age 5.
    age_6,  -- Return at total age 6.
    age_7,  -- Return at total age 7.
    age_8,  -- Return at total age 8.
    coalesce(other_ages, if_never_shown) AS other_ages,  -- Return seen at total ages under 2 or over 8.
    recruits,
    ratio(recruits, spawners) AS recruits_per_spawner,
    recruits IS NOT NULL AS is_complete,
    spawners_se,
    recruits_se,
    seen_fish AS recruits_to_date,  -- Sum of the ages seen so far. It is not the recruits until the brood is complete.
    unseen_share,  -- Share of a usual return that the unseen ages stand for.
    CASE WHEN is_reported THEN 'reported' WHEN recruits IS NULL THEN NULL WHEN uses_rates THEN 'mortality rates'
        ELSE 'sum of ages' END
        AS method,  -- Where the recruits come from.
    CASE WHEN uses_rates AND ages_complete THEN seen_fish END AS return_in_escapement,
    recruits * landed_rate AS landed_catch,
    recruits * incidental_rate AS incidental_mortality,
    mortality_rate,
    spawners_filled,  -- True if an assumption supplied the spawners.
    filled_ages,  -- Total ages whose return an assumption supplied.
    ages_from_filled_runs  -- Total ages that rest on a filled escapement, catch or age composition.
FROM settled

--: @main recruits
--: @shows ages_complete, uses_rates
--:
--: spawners = spawners
--:   spawners <- escapement.spawners by stock, year=brood_year
--:
--: age_2, age_3, age_4, age_5, age_6, age_7, age_8 given at_age if {column} IS NULL
--:   "Unknown: some or all of the return at this age has not been seen."
--:   at_age <- brood_by_age.seen_fish by stock, brood_year, total_age='{column}'[-1]::INTEGER
--: age_2, age_3, age_4, age_5, age_6, age_7, age_8 = at_age given at_age
--:   at_age <- brood_by_age.seen_fish by stock, brood_year, total_age='{column}'[-1]::INTEGER
--:   recruits <- recruits if {column} = 0 AND list_contains(filled_ages, '{column}'[-1]::INTEGER)
--: age_2, age_3, age_4, age_5, age_6, age_7, age_8
--:   "The stock has never shown this age. It is zero once the brood is complete."
--:   from recruits
--:
--: other_ages = sum(at_age) given at_age
--:   "The returns at total ages under 2 or over 8."
--:   at_age <- brood_by_age.seen_fish where that.total_age NOT BETWEEN 2 AND 8 AND that.seen_fish IS NOT NULL
--: other_ages
--:   "No return has been seen at total ages under 2 or over 8. It is zero once the brood is complete."
--:   from recruits
--:
--: recruits = reported if method = 'reported'
--:   "Reported recruits, which come before the sum of the ages."
--:   reported <- reported_total.fish by stock, year=brood_year, quantity='recruits'
--: recruits = in_escapement / (1 - mortality_rate) if ages_complete AND uses_rates
--:   "The brood's fish that escaped, over the share that survived fishing."
--:   in_escapement <- recruits_to_date
--:   unseen_share <- unseen_share if unseen_share > 0
--:   under complete_threshold by year=brood_year if unseen_share > 0
--: recruits = sum(returned) if ages_complete
--:   "The brood's returns at each age."
--:   returned <- brood_by_age.seen_fish where that.seen_fish IS NOT NULL
--:   unseen_share <- unseen_share if unseen_share > 0
--:   under complete_threshold by year=brood_year if unseen_share > 0
--: recruits
--:   "Unknown: too much of the brood's return is still unseen."
--:   returned <- brood_by_age.seen_fish
--:   unseen_share <- unseen_share if unseen_share > 0
--:   under complete_threshold by year=brood_year
--:
--: recruits_per_spawner = recruits / spawners
--:
--: spawners_se = se
--:   se <- escapement.se by stock, year=brood_year
--:
--: recruits_to_date, return_in_escapement = sum(at_age)
--:   "The brood's returns at each age that has been seen."
--:   at_age <- brood_by_age.seen_fish where that.seen_fish IS NOT NULL
--:
--: unseen_share = sum(at_age)
--:   "The share of a usual return that the unseen ages stand for."
--:   at_age <- brood_by_age.unseen_share where that.unseen_share IS NOT NULL
--:
--: landed_catch = recruits * landed_rate
--: incidental_mortality = recruits * incidental_rate
--:
--: mortality_rate = mortality_rate
--:   under rates_from_stock by year=brood_year

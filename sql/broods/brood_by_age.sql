-- Each brood's return at each total age that the stock has shown, and how much of it is still unseen.
-- An age's usual share is its mean return over the sum of all the ages' mean returns.
-- A blank at an age that the stock never shows is not counted as unseen.
-- A stock with no returns by age has one row a brood, with no age.
-- Key: scenario, stock, brood_year, total_age
-- Separate for each: stock
WITH returned AS (
    SELECT *, avg(fish) OVER (PARTITION BY scenario, stock, age) AS usual_fish
    FROM return_by_age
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

parents AS (
    SELECT scenario, stock, year AS brood_year, spawners, se AS spawners_se, is_filled AS spawners_filled FROM escapement
),

-- The mean that fills an age is that of the broods whose spawners are known, and that have no blank at that age.
usual AS (
    SELECT
        scenario,
        stock,
        total_age,
        avg(seen_fish) AS usual_fish,
        avg(seen_fish) FILTER (WHERE spawners IS NOT NULL AND blank_fish = 0) AS mean_fish,
        var_samp(seen_fish) FILTER (WHERE spawners IS NOT NULL AND blank_fish = 0) AS mean_variance,
        min(brood_year) AS first_brood,
        max(brood_year) AS last_brood
    FROM by_total_age
    LEFT JOIN parents USING (scenario, stock, brood_year)
    GROUP BY scenario, stock, total_age
),

all_ages AS (
    SELECT
        scenario,
        stock,
        sum(usual_fish) AS usual_return,
        min(first_brood + total_age) AS first_return,
        max(last_brood + total_age) AS last_return
    FROM usual
    GROUP BY scenario, stock
),

-- A return that falls outside the years of data is filled only by an assumption that names its age.
cell AS (
    SELECT
        *,
        coalesce(blank_fish, usual_fish) AS unseen_fish,
        CASE
            WHEN blank_fish = 0 THEN NULL
            WHEN brood_year + total_age BETWEEN first_return AND last_return THEN rule_for(rule, 'fill_return', total_age)
            ELSE rule['fill_return|' || total_age]
        END AS fill,
        CASE fill
            WHEN 'zero' THEN coalesce(seen_fish, 0)
            WHEN 'mean' THEN coalesce(seen_fish + unseen_fish, mean_fish)
        END AS filled_fish
    FROM (
        SELECT scenario, stock, brood_year FROM parents
        UNION
        SELECT scenario, stock, brood_year FROM by_total_age
    ) AS brood
    LEFT JOIN parents USING (scenario, stock, brood_year)
    LEFT JOIN all_ages USING (scenario, stock)
    LEFT JOIN usual USING (scenario, stock)
    LEFT JOIN by_total_age USING (scenario, stock, brood_year, total_age)
    LEFT JOIN (SELECT scenario, stock, year AS brood_year, rule FROM yearly_rule) AS rules USING (scenario, stock, brood_year)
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
        WHEN cell.seen_fish IS NOT NULL THEN variance
        WHEN fill = 'mean' THEN mean_variance
        ELSE 0
    END AS variance,  -- Variance of the part that is known or filled.
    filled_fish IS NOT NULL AS is_filled,
    coalesce(uses_filled_run, false) AS uses_filled_run,  -- True if a part of that year's run, or its ages, were filled.
    spawners,
    spawners_se,
    coalesce(spawners_filled, false) AS spawners_filled,  -- True if an assumption supplied the spawners.
    coalesce(as_number(rule['complete_threshold']), 0.01) AS threshold  -- The unseen share below which the brood is complete.
FROM cell

--: @shows fill, cell.seen_fish AS known_fish, blank_fish
--: at_age <- return_by_age.fish by stock, brood_year, total_age where that.fish IS NOT NULL
--: usual_return <- /all_ages.usual_return by stock
--:
--: seen_fish = sum(seen) if is_filled AND fill = 'zero'
--:   "What was not seen at this age is taken to be no fish."
--:   seen <- return_by_age.fish by stock, brood_year, total_age where that.fish IS NOT NULL
--:   under fill_return by year=brood_year, item=total_age
--: seen_fish = sum(seen) + sum(usual) if is_filled AND known_fish IS NOT NULL
--:   "An age with no figure takes its mean over the other years."
--:   seen <- return_by_age.fish by stock, brood_year, total_age where that.fish IS NOT NULL
--:   usual <- /returned.usual_fish where that.fish IS NULL AND that.usual_fish IS NOT NULL
--:   under fill_return by year=brood_year, item=total_age
--: seen_fish = mean(other_brood) if is_filled
--:   "Filled with the mean return at this age of the broods whose spawners are known."
--:   other_brood <- /cell.seen_fish by stock, total_age where that.spawners IS NOT NULL AND that.blank_fish = 0
--:   under fill_return by year=brood_year, item=total_age
--: seen_fish if known_fish IS NULL
--:   "Unknown: there is no return at this age for that year."
--:   run <- return_by_age.fish by stock, brood_year, total_age
--: seen_fish = sum(at_age)
--:   "The ages that have this total age."
--:
--: unseen_share = 0 if unseen_share = 0 AND seen_fish IS NOT NULL
--:   "No fish are expected at this age beyond those seen or filled."
--:   seen <- seen_fish
--: unseen_share = usual_at_age / usual_return if blank_fish IS NULL
--:   usual_at_age <- /usual.usual_fish by stock, total_age
--: unseen_share = sum(usual_at_age) / usual_return
--:   usual_at_age <- /returned.usual_fish where that.fish IS NULL AND that.usual_fish IS NOT NULL
--:
--: @returned key stock, age
--: returned.usual_fish = mean(in_year)
--:   "The mean return at this age."
--:   in_year <- return_by_age.fish by stock, age where that.fish IS NOT NULL
--:
--: usual.usual_fish = mean(brood)
--:   "The mean return at this total age."
--:   brood <- /cell.seen_fish by stock, total_age where that.seen_fish IS NOT NULL
--:
--: all_ages.usual_return = sum(usual_at_age)
--:   usual_at_age <- /usual.usual_fish by stock
--:
--: cell.seen_fish = sum(at_age)

-- Spawners implied by a stock's catch and an assumed exploitation rate: catch (1 - rate) / rate.
-- The catch is unknown if a fishery that takes the stock has no record that year, or is split by run size,
-- which would need the answer first. The variance, by the delta method, needs a CV for the rate;
-- a catch with no standard error is taken as exact.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH by_fishery AS (
    SELECT
        scenario,
        stock,
        year,
        fishery,
        strict_sum(CASE WHEN NOT by_run_size THEN fish * fixed_share END) AS fish,
        sum(power(se * fixed_share, 2)) AS variance
    FROM shared_catch
    GROUP BY scenario, stock, year, fishery
),

assumed_rate AS (
    SELECT *, as_number(rule['exploitation_rate']) AS rate
    FROM yearly_rule
    WHERE rule['exploitation_rate'] IS NOT NULL
),

stock_catch AS (
    SELECT
        assumed_rate.scenario,
        assumed_rate.stock,
        assumed_rate.year,
        any_value(rate) AS rate,
        any_value(rate * as_number(rule['exploitation_rate_cv'])) AS rate_se,
        coalesce(any_value(total.fish), strict_sum(
            CASE WHEN by_fishery.year IS NOT NULL THEN by_fishery.fish WHEN rule_for(rule, 'missing_catch',
                expected.taken_in) = 'zero' THEN 0 END
        )) AS catch,
        CASE
            WHEN any_value(total.fish) IS NULL THEN sum(by_fishery.variance)
            ELSE any_value(power(coalesce(total.se, total.fish * as_number(rule['catch_cv'])), 2))
        END AS catch_variance
    FROM assumed_rate
    LEFT JOIN expected_fishery AS expected
        ON
            expected.scenario = assumed_rate.scenario AND expected.stock = assumed_rate.stock
            AND assumed_rate.year BETWEEN expected.first_year AND expected.last_year
    LEFT JOIN by_fishery
        ON
            by_fishery.scenario = assumed_rate.scenario AND by_fishery.stock = assumed_rate.stock AND by_fishery.year = assumed_rate.year
            AND by_fishery.fishery = expected.taken_in
    LEFT JOIN reported_total AS total ON total.stock = assumed_rate.stock AND total.year = assumed_rate.year
        AND total.quantity = 'catch'
    GROUP BY assumed_rate.scenario, assumed_rate.stock, assumed_rate.year
    HAVING count(by_fishery.year) + count(total.year) > 0
)

SELECT
    scenario,
    stock,
    year,
    catch,
    rate AS exploitation_rate,
    ratio(nullif(catch, 0) * (1 - rate), rate) AS fish,  -- Spawners. No catch says nothing of them.
    sqrt(power(ratio(nullif(catch, 0) * rate_se, rate * rate), 2) + power(ratio(1 - rate, rate),
        2) * coalesce(catch_variance, 0)) AS se
FROM stock_catch

--: @main fish
--:
--: catch = reported given reported
--:   reported <- reported_total.fish by stock, year, quantity='catch' where that.fish IS NOT NULL
--: catch if catch IS NULL
--:   "Unknown: a fishery that takes the stock has no figure, or is split by run size."
--:   catch <- shared_catch.fish
--:   under missing_catch
--: catch = sum(named) + sum(mixed_catch * stock_share)
--:   named <- shared_catch.fish by stock, year, is_mixed=false
--:   mixed_catch <- shared_catch.fish by stock, year, is_mixed=true where that.fixed_share > 0
--:   stock_share <- shared_catch.fixed_share by stock, year, is_mixed=true where that.fixed_share > 0
--:   under missing_catch
--:
--: exploitation_rate = assumed
--:   assumed <- assumption.exploitation_rate
--:
--: fish = catch * (1 - exploitation_rate) / exploitation_rate
--:   "The spawners that the catch implies. A catch of no fish says nothing of them."
--:
--: se
--:   "By the delta method, from the CV of the rate and any error in the catch."
--:   spawners <- fish
--:   under exploitation_rate_cv; catch_cv

-- Spawners implied by a year's catch and effort in one fishery. In the stock's years that have a full estimate, the log-odds of
-- being caught is regressed on the logarithm of effort; it needs four. The standard error is that of a prediction.
-- Method: after Parker and Rogers 1984, Figure 16.
-- Key: scenario, stock, year
WITH caught AS (
    SELECT
        scenario, rules.stock, caught.year, caught.fishery,
        CASE WHEN count(DISTINCT caught.species) < 2 THEN strict_sum(fish) END AS catch
    FROM yearly_rule AS rules
    INNER JOIN stock USING (stock)
    INNER JOIN fishery_catch AS caught
        ON caught.fishery = rule['exploitation_from_effort'] AND caught.year = rules.year
    WHERE coalesce(caught.stock = rules.stock, caught.species = stock.species, true)
    GROUP BY ALL
),

known AS (
    SELECT
        own.scenario, own.stock, year,
        arg_min(fish, CASE WHEN method = rule['escapement_method'] THEN 0 ELSE list_position(kind.choices, method) END)
            AS fish
    FROM full_estimate AS own
    INNER JOIN assumption_kind AS kind ON kind.name = 'escapement_method'
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE fish > 0
    GROUP BY own.scenario, own.stock, year
),

point AS (
    SELECT caught.*, effort, ln(effort) AS x, ln(catch / known.fish) AS y
    FROM caught
    INNER JOIN (FROM fishery_effort WHERE date IS NULL) AS yearly USING (fishery, year)
    LEFT JOIN known USING (scenario, stock, year)
    WHERE catch > 0 AND effort > 0
),

fitted AS (
    SELECT
        *,
        regr_count(y, x) OVER own AS n,
        finite(regr_intercept(y, x) OVER own + regr_slope(y, x) OVER own * x) AS log_odds,
        regr_syy(y, x) OVER own * (1 - regr_r2(y, x) OVER own) / (n - 2)
        * (1 + 1 / n + power(x - regr_avgx(y, x) OVER own, 2) / regr_sxx(y, x) OVER own) AS variance
    FROM point
    WINDOW own AS (PARTITION BY scenario, stock, fishery)
)

SELECT
    scenario,
    stock,
    year,
    catch,  -- The catch in that fishery.
    effort,  -- Its effort.
    1 / (1 + exp(-y)) AS observed_rate,  -- Catch over catch and escapement, in a year with a full estimate.
    CASE WHEN n > 3 THEN 1 / (1 + exp(-log_odds)) END AS exploitation_rate,  -- The rate that the effort implies.
    CASE WHEN n > 3 THEN catch * exp(-log_odds) END AS fish,  -- The escapement at that rate.
    fish * sqrt(abs(finite(variance))) AS se
FROM fitted

--: @main fish
--: @shows fishery, log_odds, y, (SELECT species FROM stock WHERE stock.stock = fitted.stock) AS species
--:
--: catch = sum(catch)
--:   catch <- fishery_catch.fish by fishery, year
--:       where coalesce(that.stock = this.stock, that.species = this.species, true)
--:
--: effort = effort
--:   effort <- fishery_effort.effort by fishery, year, date=NULL
--:
--: fish = catch * exp(-log_odds)
--:   "The escapement that the catch implies, at the odds of being caught that the effort gives. It needs four years."
--:   under exploitation_from_effort
--:
--: se
--:   "The standard error of a prediction from the same regression."
--:   escapement <- fish
--:
--: log_odds = mean(known_odds) + cov(log(known_effort), known_odds) / var(log(known_effort))
--:       * (log(effort) - mean(log(known_effort)))
--:   "From the line of log-odds on log effort, over the years that have a full estimate."
--:   known_effort <- escapement_from_effort.effort by stock, fishery where that.y IS NOT NULL
--:   known_odds <- escapement_from_effort.y by stock, fishery where that.y IS NOT NULL
--:
--: y = log(catch / escapement)
--:   escapement <- /known.fish
--:
--: known.fish = max(estimate)
--:   estimate <- full_estimate.fish where abs(that.fish / this.fish - 1) < 1e-12
--:   under escapement_method

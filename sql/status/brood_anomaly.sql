-- How each brood differs from its stock's usual: in productivity, by its residual from the least-squares Ricker curve, which for
-- pink salmon is that of its line; and in its mean age at return.
-- Key: scenario, stock, brood_year
WITH aged AS (
    SELECT scenario, stock, brood_year, ratio(sum(total_age * seen_fish), sum(seen_fish)) AS mean_age
    FROM brood_by_age
    WHERE total_age IS NOT NULL
    GROUP BY scenario, stock, brood_year
    HAVING NOT bool_or(is_filled)
),

brood AS (
    SELECT *, CASE WHEN species = 'pink' THEN ['even', 'odd'][brood_year % 2 + 1] ELSE 'all' END AS line
    FROM spawner_recruit
    INNER JOIN stock USING (stock)
    WHERE left_out IS NULL
)

SELECT
    scenario,
    stock,
    brood_year,
    ln(recruits / spawners) - ln_alpha + beta * spawners AS productivity,  -- Log of its recruits over those that the curve expects.
    mean_age,  -- Mean total age at return.
    mean_age - avg(mean_age) OVER (PARTITION BY scenario, stock) AS age_shift  -- Years over the stock's usual age.
FROM brood
LEFT JOIN ricker_fit_by_line USING (scenario, stock, line)
LEFT JOIN aged USING (scenario, stock, brood_year)

--: @shows line
--:
--: productivity = log(recruits / spawners) - ln_alpha + beta * spawners if productivity IS NOT NULL
--:   ln_alpha, beta <- ricker_fit_by_line.{role} by stock, line
--: productivity
--:   "Unknown: the stock has no curve."
--:   problem <- ricker_fit_by_line.problem by stock, line
--:
--: mean_age
--:   "The mean total age of its returns, if none was filled."
--:   returns <- brood_by_age.seen_fish
--:
--: age_shift
--:   "Its mean age, less the mean of the stock's broods."
--:   mean_age <- brood_anomaly.mean_age by stock

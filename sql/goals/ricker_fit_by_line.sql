-- The Ricker curve of every stock by least squares, with no lognormal correction: over all its usable broods, and for
-- pink salmon over those of its odd and its even years, which are separate populations.
-- The model is ln(recruits / spawners) = ln_alpha - beta * spawners + error. S_MSY is the exact solution.
-- Where the data cannot give a curve or an S_MSY, the figures are empty and the last column says why.
-- Key: scenario, stock, line
WITH usable AS (
    SELECT
        scenario,
        stock,
        unnest(['all', CASE WHEN species = 'pink' THEN ['even', 'odd'][1 + spawner_recruit.brood_year % 2] END]) AS line,
        CASE WHEN left_out IS NULL THEN brood_year END AS brood_year,
        CASE WHEN left_out IS NULL THEN spawners END AS x,
        CASE WHEN left_out IS NULL THEN ln(recruits / spawners) END AS y
    FROM spawner_recruit
    LEFT JOIN stock USING (stock)
),

fitted AS (
    SELECT
        scenario,
        stock,
        line,
        count(y) AS n,
        min(brood_year) AS first_year,
        max(brood_year) AS last_year,
        max(x) / min(x) AS contrast,
        CASE WHEN n >= 5 AND contrast > 1 THEN -regr_slope(y, x) END AS beta,
        avg(y) + beta * avg(x) AS ln_alpha,
        sqrt(ratio(abs(regr_syy(y, x) - beta * beta * regr_sxx(y, x)), abs(n - 2))) AS sigma,
        -- A slope that is only rounding error is no slope.
        beta * max(x) > 1e-9 AS slopes_down
    FROM usable
    WHERE line IS NOT NULL
    GROUP BY scenario, stock, line
)

SELECT
    scenario,
    stock,
    line,  -- all, odd or even.
    n,  -- Broods used.
    ln_alpha,  -- Log of the recruits per spawner at low abundance.
    beta,  -- Density dependence, per spawner.
    sigma,  -- Standard deviation of the residuals.
    CASE WHEN slopes_down THEN ricker_u_msy(ln_alpha) / beta END AS s_msy,
    CASE WHEN slopes_down THEN ricker_u_msy(ln_alpha) END AS u_msy,  -- Exploitation rate at S_MSY.
    first_year,  -- First brood used.
    last_year,  -- Last brood used.
    contrast,  -- Most spawners over fewest.
    false AS bias_corrected,  -- Whether the lognormal correction is applied: never, in this view.
    CASE
        WHEN n < 5 THEN 'fewer than 5 usable broods'
        WHEN beta IS NULL THEN 'spawners do not vary'
        WHEN NOT slopes_down THEN 'no density dependence'
        WHEN ln_alpha <= 0 THEN 'alpha is under 1'
    END AS problem  -- Why there is no S_MSY.
FROM fitted

--: @main s_msy
--: left_out <- spawner_recruit.left_out where is_of_line(that.brood_year, this.line) AND that.left_out IS NOT NULL
--: recruits, spawners <- spawner_recruit.{role} where is_of_line(that.brood_year, this.line) AND that.left_out IS NULL
--:
--: n
--:   "The broods that are not left out."
--:   from spawners, recruits, left_out
--:
--: ln_alpha = mean(log(recruits / spawners)) + beta * mean(spawners)
--:   "The intercept of the least-squares line of ln(recruits / spawners) on spawners."
--:
--: beta = cov(spawners, log(recruits / spawners)) / -var(spawners)
--:   "Minus the slope of the least-squares line of ln(recruits / spawners) on spawners."
--:   from left_out
--:
--: sigma = sqrt(sum((log(recruits / spawners) - ln_alpha + beta * spawners) ** 2) / (length(spawners) - 2))
--:   "The standard deviation of the residuals."
--:
--: s_msy, u_msy if {column} IS NULL
--:   "Unknown: the data give no S_MSY."
--:   from problem
--: s_msy = u_msy / beta
--:   "The spawners that give the greatest sustained yield, with no lognormal correction."
--: u_msy = ricker_u_msy(ln_alpha)
--:   "The root of U - ln(1 - U) = ln_alpha."
--:
--: contrast = max(spawners) / min(spawners)
--:   from n
--:
--: problem
--:   "Why there is no S_MSY."
--:   from n, ln_alpha

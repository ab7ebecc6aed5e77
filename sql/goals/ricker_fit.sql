-- The Ricker curve of every stock, by least squares over all its usable broods, with no lognormal correction.
-- Where the data cannot give a curve or an S_MSY, the figures are empty and the column problem says why.
-- Both lines of a pink stock are pooled, and the last columns give each one's S_MSY; ricker_fit_by_line has their curves.
-- Key: scenario, stock
WITH of_line AS (
    SELECT
        scenario, stock, max(s_msy) FILTER (WHERE line = 'odd') AS s_msy_odd, max(s_msy) FILTER (WHERE line = 'even') AS s_msy_even
    FROM ricker_fit_by_line
    GROUP BY scenario, stock
)

SELECT
    scenario,
    stock,
    n,  -- Broods used.
    ln_alpha,  -- Log of the recruits per spawner at low abundance.
    beta,  -- Density dependence, per spawner.
    sigma,  -- Standard deviation of the residuals.
    s_msy,
    u_msy,  -- Exploitation rate at S_MSY.
    first_year,  -- First brood used.
    last_year,  -- Last brood used.
    contrast,  -- Most spawners over fewest.
    bias_corrected,  -- Whether the lognormal correction is applied: never, in this view.
    problem,  -- Why there is no S_MSY.
    s_msy_odd,  -- S_MSY of a pink stock's odd years alone.
    s_msy_even  -- The same for its even years.
FROM ricker_fit_by_line
INNER JOIN of_line USING (scenario, stock)
WHERE line = 'all'

--: @main s_msy
--: n, ln_alpha, beta, sigma, s_msy, u_msy, contrast = fitted
--:   fitted <- ricker_fit_by_line.{column} by stock, line='all'
--: problem
--:   problem <- ricker_fit_by_line.problem by stock, line='all'
--: s_msy_odd, s_msy_even = fitted
--:   fitted <- ricker_fit_by_line.s_msy by stock, line='{column}'[7:]

-- The correlation of each measure in covariate_pair with each covariate, over four years or more. For a share there is also a
-- logistic curve, fitted to its log-odds with the share held between 0.5% and 99.5%. P-values make no allowance for the number tried.
-- Method: Parker and Rogers 1984, section III.
-- Key: scenario, stock, fishery, species, measure, covariate
WITH point AS (
    SELECT
        *,
        CASE WHEN starts_with(measure, 'share') THEN least(greatest(value, 0.005), 0.995) END AS held,
        ln(held / (1 - held)) AS log_odds
    FROM covariate_pair
),

curved AS (
    SELECT
        *,
        finite(regr_intercept(log_odds, covariate_value) OVER own) AS logistic_intercept,
        finite(regr_slope(log_odds, covariate_value) OVER own) AS logistic_slope
    FROM point
    WINDOW own AS (PARTITION BY scenario, stock, fishery, species, measure, covariate)
)

SELECT
    scenario,
    stock,
    fishery,  -- The fishery of a catch; empty for a counter or a brood.
    species,  -- Species of a mixed catch; a stock has its own.
    measure,  -- What is measured.
    covariate,  -- The covariate.
    count(*) AS n,  -- Years.
    finite(corr(value, covariate_value)) AS correlation,  -- Pearson's.
    f_p_value(ratio(correlation * correlation * (n - 2), 1 - correlation * correlation), 1, n - 2) AS p_value,
    regr_intercept(value, covariate_value) AS intercept,  -- Of the straight line.
    regr_slope(value, covariate_value) AS slope,  -- Its slope.
    any_value(logistic_intercept) AS logistic_intercept,  -- Log-odds of the share where the covariate is zero.
    any_value(logistic_slope) AS logistic_slope,  -- Their rise with each unit of it.
    1 - ratio(sum(power(value - 1 / (1 + exp(-logistic_intercept - logistic_slope * covariate_value)), 2)),
        regr_syy(value, covariate_value)) AS logistic_r_squared  -- Share of the variation in the share that the curve explains.
FROM curved
GROUP BY scenario, stock, fishery, species, measure, covariate
HAVING n > 3 AND correlation IS NOT NULL

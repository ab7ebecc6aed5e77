-- The regressions that fill one stock's missing years from another's inriver run, and how well they predict.
-- Method: Clark 2001, ADF&G Regional Information Report 3A01-08.
-- Key: scenario, stock, predictor
WITH pair AS (
    SELECT scenario, stock, regression.*
    FROM run_fill
    WHERE regression.y IS NOT NULL
)

SELECT
    scenario,
    stock,
    predictor,  -- The stock whose run is the predictor.
    count(*) AS n,  -- Years in which both were observed.
    any_value(intercept) AS intercept,  -- Intercept of the line, in fish.
    any_value(slope) AS slope,  -- Slope of the line.
    finite(corr(y, x)) AS r,  -- Correlation of the two runs.
    avg(ratio(abs(intercept + slope * x - y), y)) AS mean_absolute_error
FROM pair
GROUP BY scenario, stock, predictor

--: @main slope
--: other_run <- run_fill/paired.x by stock, predictor where that.y IS NOT NULL
--: own_run <- run_fill/paired.y by stock, predictor where that.y IS NOT NULL
--:
--: intercept = mean(own_run) - slope * mean(other_run)
--:
--: slope = cov(other_run, own_run) / var(other_run)
--:   "The least-squares slope, over the years in which both stocks were observed."
--:   not_observed <- observed_run.fish by nothing
--:       where that.stock IN (this.stock, this.predictor) AND that.fish IS NULL
--:   left_out <- survey_timing.left_out by stock where that.left_out IS NOT NULL

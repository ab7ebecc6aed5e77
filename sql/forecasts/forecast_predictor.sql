-- What is known before each year's run. A forecast for a year reads no row of a later year.
-- Returns, runs, catches and lengths are the year before's; spawners_5 is the spawners five years before.
-- A covariate is taken to be known before the run of the year that it is filed under.
-- Key: scenario, stock, year, predictor, age
WITH predictor AS (
    SELECT scenario, stock, year + 1 AS year, 'return_' || age_group AS predictor, fish AS value, is_filled
    FROM return_group
    UNION ALL BY NAME
    SELECT scenario, stock, year + 1 AS year, unnest(['run', 'catch']) AS predictor, unnest([run, catch]) AS value,
        is_filled
    FROM annual_run
    UNION ALL BY NAME
    SELECT scenario, stock, year + lag::INTEGER AS year, 'spawners_' || lag AS predictor, spawners AS value, is_filled
    FROM escapement
    CROSS JOIN range(1, 9) AS lags (lag)
    UNION ALL BY NAME
    SELECT
        scenario, stock, year + 1 AS year, concat_ws('_', 'length', age, nullif(sex, 'all')) AS predictor,
        mean_length_mm AS value
    FROM length_at_age
    WHERE fishery IS NULL AND age <> 'all' AND sex <> 'unknown'
    UNION ALL BY NAME
    SELECT scenario, stock, year, name AS predictor, age, value, true AS is_covariate
    FROM stock_covariate
    CROSS JOIN scenario
)

SELECT
    scenario,
    stock,  -- The stock; empty for the covariates that serve all.
    year,  -- The year that it helps to forecast.
    predictor,  -- Its name, in lower case.
    age,  -- For a covariate, the age it belongs to; empty if it serves all.
    value,  -- Its value.
    is_filled IS TRUE AS is_filled
FROM predictor
WHERE value IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year, predictor, age
ORDER BY is_covariate NULLS FIRST, value) = 1

-- What a forecast was asked for, and the harvest that it leaves.
-- Key: result_id
CREATE TABLE result_season (
    result_id INTEGER NOT NULL,
    year INTEGER NOT NULL,  -- The year that was forecast.
    series VARCHAR NOT NULL,  -- The stock, or the covariate, that was forecast.
    level DOUBLE NOT NULL,
    goal DOUBLE,  -- The spawners that are to be left.
    harvest DOUBLE,  -- The run less the goal, and not under zero.
    harvest_lower DOUBLE,  -- The same for the run's lower limit.
    harvest_upper DOUBLE  -- The same for its upper limit.
);

-- A forecast at each age and in total, with the one-step-ahead hindcasts of each model.
-- Key: result_id, year, age, model
CREATE TABLE result_forecast (
    result_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    age VARCHAR NOT NULL,  -- The age, or "total".
    model VARCHAR NOT NULL,  -- The model that was asked for, or that is compared with it.
    method VARCHAR NOT NULL,  -- The model that served this age.
    estimate DOUBLE NOT NULL,  -- The forecast, from earlier years alone.
    lower DOUBLE,
    upper DOUBLE,
    actual DOUBLE,  -- What came back, if that is known.
    weight DOUBLE,  -- The model's weight in the ensemble.
    is_chosen BOOLEAN NOT NULL  -- True for the model that was asked for.
);

-- How well each model's hindcasts of the total did, over the years that all of them have.
-- Key: result_id, model
CREATE TABLE result_skill (
    result_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,  -- The forecast model.
    years INTEGER NOT NULL,  -- Years that were hindcast.
    mean_error DOUBLE,  -- Mean of the forecast less the return.
    mae DOUBLE,  -- Mean absolute error.
    mpe DOUBLE,  -- Mean error as a share of the return.
    mape DOUBLE,  -- Mean absolute error as a share of the return.
    mase DOUBLE,  -- Mean absolute error over that of last year's return as the forecast.
    rmse DOUBLE,  -- Root mean squared error.
    coverage DOUBLE,  -- Share of the years in which its limits held the return.
    mean_rank DOUBLE  -- Its mean rank on the six measures of error; 1 is best.
);

-- The terms of a forecast's regressions. In a stepwise one, each is a step.
-- Key: result_id, age, step
CREATE TABLE result_term (
    result_id INTEGER NOT NULL,
    age VARCHAR NOT NULL,  -- The age that is forecast, or "total".
    step INTEGER NOT NULL,  -- Order of entry; 0 for the intercept.
    predictor VARCHAR NOT NULL,  -- Its name in forecast_predictor.
    years INTEGER NOT NULL,  -- Years that the regression is fitted to.
    coefficient DOUBLE NOT NULL,  -- Its coefficient in the final model.
    half_width DOUBLE,  -- Half the width of its 95% limits.
    r_squared DOUBLE,  -- Share of the variation that is explained with it and those before it.
    f_to_enter DOUBLE,  -- Its partial F, given those before it.
    residual_se DOUBLE  -- Residual standard error with it and those before it.
);

-- The rows of forecast_predictor that a forecast drew on.
-- Key: result_id, predictor, age, year
CREATE TABLE result_predictor (
    result_id INTEGER NOT NULL,
    predictor VARCHAR NOT NULL,  -- Its name in forecast_predictor.
    age VARCHAR,  -- The age it belongs to; empty if it serves all.
    year INTEGER NOT NULL,
    value DOUBLE NOT NULL  -- Its value.
);

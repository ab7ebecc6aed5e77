-- One row for each stored analysis. The view result_status says whether its inputs have changed since.
-- Key: result_id
CREATE TABLE result (
    result_id INTEGER NOT NULL,
    analysis VARCHAR NOT NULL,  -- The command that made it.
    stock VARCHAR,
    scenario VARCHAR NOT NULL,
    description VARCHAR NOT NULL,  -- The model, method, years and conventions, in words.
    options VARCHAR NOT NULL,  -- The options it ran with, as JSON.
    seed BIGINT,  -- Seed of its random numbers.
    fingerprint VARCHAR NOT NULL,  -- Digest of its inputs.
    package_version VARCHAR NOT NULL,
    created_at TIMESTAMP NOT NULL  -- When it ran, in UTC.
);

-- The quantities an analysis estimated.
-- Key: result_id, quantity
CREATE TABLE result_estimate (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of display.
    quantity VARCHAR NOT NULL,  -- What was estimated.
    estimate DOUBLE,  -- The point estimate.
    sd DOUBLE,  -- Its standard deviation.
    lower DOUBLE,
    upper DOUBLE,
    mean DOUBLE,  -- Mean of the draws.
    median DOUBLE,  -- Median of the draws.
    bias DOUBLE  -- Mean of the draws less the point estimate.
);

-- Statistics that show how far a result can be trusted.
-- Key: result_id, statistic
CREATE TABLE result_diagnostic (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of display.
    statistic VARCHAR NOT NULL,  -- Name of the statistic.
    value DOUBLE,  -- Its value.
    p_value DOUBLE  -- The p-value of its test, if it has one.
);

-- What the reader of a result should know, in words.
-- Key: result_id, position
CREATE TABLE result_note (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of display.
    is_warning BOOLEAN NOT NULL,  -- True if it casts doubt on the result.
    note VARCHAR NOT NULL  -- The remark.
);

-- Every brood of the stock as a spawner-recruit fit found it, used or not.
-- Key: result_id, brood_year
CREATE TABLE result_brood (
    result_id INTEGER NOT NULL,
    brood_year INTEGER NOT NULL,
    spawners DOUBLE,
    recruits DOUBLE,
    left_out VARCHAR,
    spawners_se DOUBLE,  -- Standard error of the spawners, if the fit drew on it.
    fitted_recruits DOUBLE,  -- Recruits on the fitted curve, with the correction if one was asked for.
    residual DOUBLE  -- ln(recruits / spawners) less its least-squares fit.
);

-- The brood years a spawner-recruit fit was asked to use. A change to a brood outside them leaves it fresh.
-- Key: result_id
CREATE TABLE result_selection (
    result_id INTEGER NOT NULL,
    years INTEGER[],  -- Brood years asked for; empty for all.
    excluded INTEGER[] NOT NULL  -- Brood years left out on request.
);

-- Autocorrelation of a fit's residuals.
-- Key: result_id, lag
CREATE TABLE result_autocorrelation (
    result_id INTEGER NOT NULL,
    lag INTEGER NOT NULL,  -- Years apart.
    acf DOUBLE,  -- Autocorrelation.
    pacf DOUBLE,  -- Partial autocorrelation.
    bound DOUBLE NOT NULL  -- Values beyond plus or minus this are significant at 5%.
);

-- The goal range that an analysis proposed.
-- Key: result_id
CREATE TABLE result_goal (
    result_id INTEGER NOT NULL,
    rule VARCHAR NOT NULL,  -- How the range was set.
    s_msy DOUBLE,
    lower DOUBLE NOT NULL,  -- Lower bound, in spawners.
    upper DOUBLE,  -- Upper bound, in spawners.
    index_fraction DOUBLE  -- For a stock counted by an index: what turns spawners into index fish.
);

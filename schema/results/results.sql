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
    bias DOUBLE,  -- Mean of the draws less the point estimate.
    ess DOUBLE,
    r_hat DOUBLE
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

-- The years that a fit or goal was asked to use. A change outside them leaves it fresh.
-- Key: result_id
CREATE TABLE result_selection (
    result_id INTEGER NOT NULL,
    of_broods BOOLEAN NOT NULL,  -- True if it read the brood table; false if it read the years of the runs.
    years INTEGER[],  -- Years asked for; empty for all.
    excluded INTEGER[] NOT NULL  -- Years left out on request, or for want of a covariate.
);

-- The rows of assessment_series that a fit or goal looked for.
-- Key: result_id, stock, series, year
CREATE TABLE result_series (
    result_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,  -- The result's own stock, or one whose errors were propagated to it.
    series VARCHAR NOT NULL,  -- Its name in assessment_series.
    year INTEGER NOT NULL,
    value DOUBLE  -- Its value; empty if there was none.
);

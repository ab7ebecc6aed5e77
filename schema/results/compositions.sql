-- The species and year that a stored composition is about.
-- Key: result_id
CREATE TABLE result_composition (
    result_id INTEGER NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL
);

-- The figures that a stored composition started from. The view changed_input compares them with today's.
-- Key: result_id, item
CREATE TABLE result_composition_input (
    result_id INTEGER NOT NULL,
    item VARCHAR NOT NULL,  -- What the figure is.
    value DOUBLE  -- The figure, or a checksum of many.
);

-- The shares that a stored composition estimated.
-- Key: result_id, fishery, period, age, method, stock
CREATE TABLE result_share (
    result_id INTEGER NOT NULL,
    fishery VARCHAR NOT NULL,
    period VARCHAR,  -- The period it holds for; empty for the whole year.
    age VARCHAR,  -- The age it holds for; empty for all ages.
    method VARCHAR NOT NULL,
    stock VARCHAR NOT NULL,
    proportion DOUBLE,
    se DOUBLE,  -- Standard error of the share.
    lower DOUBLE,
    upper DOUBLE,
    level DOUBLE NOT NULL,
    sample_size DOUBLE,  -- Tags reported, or fish classified.
    is_used BOOLEAN NOT NULL,  -- False for an estimate that is only shown beside the one that splits the catch.
    errors STRUCT(source VARCHAR, size DOUBLE)[]
);

-- The loss of tags that a stored composition estimated for each fishery of release.
-- Key: result_id, fishery, quantity
CREATE TABLE result_tag_loss (
    result_id INTEGER NOT NULL,
    fishery VARCHAR NOT NULL,
    quantity VARCHAR NOT NULL,  -- immediate_mortality, delayed_rate (a day) or total_mortality.
    estimate DOUBLE,  -- The point estimate.
    sd DOUBLE,  -- Standard deviation of its draws.
    lower DOUBLE,
    upper DOUBLE
);

-- How a stored composition's shares would differ if some stocks' expansions were wrong.
-- Key: result_id, varied, error_factor, fishery, stock
CREATE TABLE result_tag_sensitivity (
    result_id INTEGER NOT NULL,
    varied VARCHAR NOT NULL,  -- The stocks whose expansions are taken to be wrong.
    error_factor DOUBLE NOT NULL,  -- Their true exploitation rate times reported fraction, over that assumed.
    fishery VARCHAR NOT NULL,
    stock VARCHAR NOT NULL,
    proportion DOUBLE,  -- The share that would then be right; empty if the model would have no admissible solution.
    share_ratio DOUBLE  -- That share over the one estimated.
);

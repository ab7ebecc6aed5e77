-- Stocks' shares of mixed catches that were estimated elsewhere, as from genetics.
-- Key: fishery, species, year, period, age, stock
-- Later load wins within: fishery, species, year, period, age
-- Loads as: stock-share
CREATE TABLE reported_stock_share (
    fishery VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,  -- The period it holds for; empty for the whole year.
    age VARCHAR,  -- The age it holds for; empty for all ages.
    stock VARCHAR NOT NULL,
    proportion DOUBLE NOT NULL,
    se DOUBLE,  -- Standard error of the share.
    method VARCHAR,  -- How the source says the share was estimated.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The species and year that a stored composition is about.
-- Key: result_id
CREATE TABLE result_study (
    result_id INTEGER NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL
);

-- The figures that a stored composition started from. The view changed_input compares them with today's.
-- Key: result_id, item
CREATE TABLE result_input (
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

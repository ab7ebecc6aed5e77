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

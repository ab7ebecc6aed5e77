-- Yearly series from which a run is reconstructed.
-- Key: stock, year, series
-- Later load wins within: stock, year, series
-- Loads as: run-index
CREATE TABLE run_index (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    series VARCHAR NOT NULL,  -- Name of the weir, survey, gear or study.
    kind VARCHAR NOT NULL,  -- run, inriver, spawners, upriver, count or catch-rate.
    class VARCHAR,  -- The series that share a CV; if empty, those of its kind.
    value DOUBLE,  -- Fish, or a catch rate; empty if unknown.
    se DOUBLE,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Fish sampled for age, sex and length: one fish a row, or a tally of like fish.
-- A row with a fishery samples that catch; a row with only a stock samples its escapement.
-- Adds up within: stock, fishery, species, period, date, site, gear, origin
-- Loads as: age-sample
CREATE TABLE age_sample (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    date DATE,
    site VARCHAR,
    gear VARCHAR,
    specimen VARCHAR,  -- The source's identifier of the fish.
    age VARCHAR,  -- European age (1.3), or total age (5) if only that is known; empty if not fully aged.
    freshwater_age TINYINT,
    ocean_age TINYINT,
    total_age TINYINT,
    age_error VARCHAR,  -- The source's reason for a missing or doubtful age.
    sex VARCHAR,
    length_mm DOUBLE,  -- Length in millimetres, measured as the source measures it.
    fish DOUBLE NOT NULL,  -- Sampled fish this row stands for: 1 unless it is a tally.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL,
    origin VARCHAR,
    maturity VARCHAR,
    length_type VARCHAR  -- How the length was measured, such as mid-eye to fork.
);

-- Age compositions that were worked out elsewhere. The views rescale each to sum to exactly 1.
-- Key: stock, fishery, species, year, age
-- Later load wins within: stock, fishery, species, year
-- Loads as: age-share
CREATE TABLE reported_age_share (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    age VARCHAR NOT NULL,
    total_age INTEGER NOT NULL,
    proportion DOUBLE NOT NULL,  -- Share of the fish that are of this age, from 0 to 1.
    sample_size DOUBLE,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Distances between the circuli of scales. A scale with a stock is of known origin; one with only a fishery is not.
-- Key: stock, fishery, species, year, period, age, specimen, reader, circulus
-- Later load wins within: stock, fishery, species, year, period, age, specimen, reader
-- Loads as: circulus
CREATE TABLE scale_circulus (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,
    specimen VARCHAR NOT NULL,
    reader VARCHAR,
    circulus INTEGER NOT NULL,  -- Its place on the scale, counted from the focus through all zones.
    zone VARCHAR,  -- freshwater 1 to 3, plus growth, or marine 1 to 5; empty if the source gives none.
    distance DOUBLE,  -- From the circulus before, or from the focus; in any one unit.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Ready-made characters of scales, otoliths or bodies. A fish with a stock is of known origin.
-- Key: stock, fishery, species, year, period, age, specimen, reader, character
-- Later load wins within: stock, fishery, species, year, period, age, specimen, reader, character
-- Loads as: character
CREATE TABLE measured_character (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,
    specimen VARCHAR NOT NULL,
    reader VARCHAR,
    character VARCHAR NOT NULL,
    value DOUBLE NOT NULL,  -- The measurement, in the source's units.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Classification matrices that were worked out elsewhere.
-- Key: species, year, age, model, stock, classified_as
-- Later load wins within: species, year, age, model
-- Loads as: classification-matrix
CREATE TABLE reported_classification (
    species VARCHAR,
    year INTEGER NOT NULL,
    age VARCHAR,  -- The age it holds for; empty for all ages.
    model VARCHAR,
    stock VARCHAR NOT NULL,  -- The true stock.
    classified_as VARCHAR NOT NULL,
    proportion DOUBLE NOT NULL,  -- Share of the true stock's fish that were so classified.
    sample_size DOUBLE NOT NULL,  -- Fish in the true stock's standard.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Fish of mixed samples, as they were classified elsewhere and before any correction.
-- Key: fishery, species, year, period, age, model, stock
-- Later load wins within: fishery, species, year, period, age
-- Loads as: classified-count
CREATE TABLE classified_count (
    fishery VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,  -- Their age; empty for all ages.
    model VARCHAR,
    stock VARCHAR NOT NULL,  -- The stock they were classified as.
    classified DOUBLE NOT NULL,  -- Fish.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

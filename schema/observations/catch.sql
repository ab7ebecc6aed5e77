-- Fish caught, as reported. Rows add up; a row with no number makes its year's catch unknown.
-- Adds up within: fishery, species, stock, period, date, area, gear, origin, maturity
-- Loads as: catch
CREATE TABLE catch (
    fishery VARCHAR NOT NULL,
    species VARCHAR,
    stock VARCHAR,  -- The stock, if the whole of this catch belongs to one; empty for a mixed catch.
    year INTEGER NOT NULL,
    period VARCHAR,
    date DATE,
    area VARCHAR,  -- Statistical area or other part of the fishery.
    gear VARCHAR,
    age VARCHAR,  -- The age of all these fish, if the catch is reported by age.
    fish DOUBLE,
    se DOUBLE,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL,
    origin VARCHAR,
    maturity VARCHAR
);

-- Fish that were counted into the river but did not spawn there, and are in no fishery's catch. A year with no row had none.
-- Key: stock, year, purpose, origin, maturity
-- Later load wins within: stock, year, purpose
-- Loads as: removal
CREATE TABLE removal (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    purpose VARCHAR NOT NULL,  -- broodstock or other.
    origin VARCHAR,
    maturity VARCHAR,
    fish DOUBLE,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

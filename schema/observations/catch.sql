-- Fish caught, as reported. Rows add up; a row with no number makes its year's catch unknown.
-- Adds up within: fishery, species, stock, period, date, area, gear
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
    line INTEGER NOT NULL
);

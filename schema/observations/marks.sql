-- Two-event mark-recapture experiments: one row for a year, or one for each of its strata.
-- Key: stock, year, stratum
-- Later load wins within: stock, year
-- Loads as: mark-recapture
CREATE TABLE mark_recapture (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    stratum VARCHAR,  -- A size class, sex, place or time in which fish were both marked and recaptured.
    marked DOUBLE NOT NULL,  -- Fish marked and released in the first event.
    caught DOUBLE NOT NULL,  -- Fish examined in the second event, marked or not.
    recaptured DOUBLE NOT NULL,  -- Marked fish among those examined.
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

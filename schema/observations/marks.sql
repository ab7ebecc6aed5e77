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

-- Fish by the strata in which they were marked and caught. A row with no tag is the whole history of its fish, so one that
-- is only marked was never seen again. The rows of one tag are parts of one history.
-- Adds up within: stock, stage, kind, marked_in, caught_in
-- Loads as: capture-history
CREATE TABLE capture_history (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    stage VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,  -- marked, recaptured or unmarked.
    tag VARCHAR,  -- The number on the tag.
    marked_in VARCHAR,
    caught_in VARCHAR,
    marked_on DATE,  -- The day of release, where the source gives no stratum.
    caught_on DATE,  -- The day of recovery, where the source gives no stratum.
    position INTEGER,  -- The place of its column in a matrix.
    fish DOUBLE,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

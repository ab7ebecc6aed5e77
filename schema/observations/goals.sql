-- Escapement goals that are adopted or proposed, and the years they apply to.
-- Key: stock, kind, first_year
-- Later load wins within: stock, kind, first_year
-- Loads as: goal
CREATE TABLE goal (
    stock VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,  -- The goal's name or type, such as BEG or SEG.
    first_year INTEGER,
    last_year INTEGER,
    lower DOUBLE NOT NULL,  -- Lower bound, in spawners.
    upper DOUBLE,  -- Upper bound, in spawners; empty for a lower-bound goal.
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

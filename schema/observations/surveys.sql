-- Fish seen on one aerial, foot or boat survey. Repeat surveys see the same fish: never sum them.
-- Adds up within: stock, area, date, observer
-- Loads as: survey
CREATE TABLE survey (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    area VARCHAR,  -- Index area, where a stock is surveyed in parts.
    year INTEGER NOT NULL,
    date DATE,  -- Day of the survey; empty for an undated yearly index count.
    survey_type VARCHAR,  -- Aerial, foot, boat and so on.
    rating VARCHAR,
    observer VARCHAR,  -- Who counted.
    is_partial BOOLEAN NOT NULL,  -- True if the source marks the survey as incomplete.
    fish DOUBLE,  -- Live fish seen; empty if they were not counted.
    dead_fish DOUBLE,  -- Carcasses seen.
    tidal_fish DOUBLE,  -- Fish seen in the intertidal zone.
    mouth_fish DOUBLE,  -- Fish seen off the mouth of the stream.
    other_fish DOUBLE,  -- Fish of other species that could be taken for this one.
    counter_fish DOUBLE,  -- Fish known to be in the river that day, from a counter below the survey.
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

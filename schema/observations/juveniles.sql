-- Juveniles that were measured: one fish a row, or the means of several.
-- Adds up within: stock, date, age_group
-- Loads as: juvenile
CREATE TABLE juvenile_sample (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    date DATE NOT NULL,
    age_group VARCHAR NOT NULL,  -- Freshwater age or other group, as the source names it.
    length_mm DOUBLE NOT NULL,  -- Length, in millimetres.
    circuli DOUBLE,  -- Circuli on the scale: all, or those of this summer.
    fish DOUBLE NOT NULL,  -- Fish that the row stands for.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Stomachs that were examined: a row for each fish, or group of like fish, and each kind of prey in it.
-- Adds up within: stock, specimen
-- Loads as: stomach
CREATE TABLE stomach_sample (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    specimen VARCHAR NOT NULL,
    length_mm DOUBLE,  -- Length, in millimetres.
    prey VARCHAR NOT NULL,  -- The kind of prey, in lower case; or "empty".
    prey_count DOUBLE,  -- How many were in the stomach.
    fish DOUBLE NOT NULL,  -- Fish that the row stands for.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

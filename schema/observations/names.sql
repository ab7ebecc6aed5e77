-- Each stock, fishery and scenario that a load names, at the first line that names it.
-- Names that differ only in case or spacing are stored in the spelling that was loaded first.
-- Key: load_id, kind, name
CREATE TABLE name_record (
    kind VARCHAR NOT NULL,  -- stock, fishery or scenario.
    name VARCHAR NOT NULL,  -- The name, as it is spelled throughout the warehouse.
    species VARCHAR,  -- A stock's species, if this load gives it.
    has_data BOOLEAN NOT NULL,  -- False if this load names it only in an assumption or a goal.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Stocks and fisheries that go by another name. Every view shows the new name; the tables keep what was reported.
-- Key: kind, old_name
-- Loads as: renaming
CREATE TABLE renaming (
    kind VARCHAR NOT NULL,  -- stock or fishery.
    old_name VARCHAR NOT NULL,  -- A name in the tables, in any case or spacing.
    new_name VARCHAR NOT NULL,  -- The name that the views give it.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Optional facts about stocks. A stock needs no row here: naming it in any data creates it.
-- Key: stock
-- Later load wins within: stock
-- Loads as: stock
CREATE TABLE stock_description (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    region VARCHAR,
    nation VARCHAR,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Optional facts about fisheries. A fishery needs no row here: naming it in any data creates it.
-- Key: fishery
-- Later load wins within: fishery
-- Loads as: fishery
CREATE TABLE fishery_description (
    fishery VARCHAR NOT NULL,
    sector VARCHAR,  -- Commercial, subsistence, sport and so on.
    region VARCHAR,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

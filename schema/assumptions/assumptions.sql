-- Assumptions. The view assumption_in_force says which row is in force where.
-- Later load wins within: scenario, name, stock, fishery, item, first_year, last_year
-- Loads as: assumption
CREATE TABLE assumption (
    scenario VARCHAR NOT NULL,
    name VARCHAR NOT NULL,  -- Which assumption this is: a name in assumption_kind.
    stock VARCHAR,  -- The stock it is about; empty for every stock.
    fishery VARCHAR,  -- The fishery it is about, for the kinds that take one.
    item VARCHAR,  -- The rating, age, date, period, species, area, series or class it is about, for the kinds that take one.
    first_year INTEGER,
    last_year INTEGER,
    value VARCHAR NOT NULL,  -- What is assumed; "none" cancels a broader assumption.
    note VARCHAR NOT NULL,  -- Why, or on whose authority.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The assumptions that the views understand. salmon-wh fills this table.
-- Key: name
CREATE TABLE assumption_kind (
    name VARCHAR NOT NULL,  -- Name of the assumption.
    topic VARCHAR NOT NULL,  -- The stage of the work it belongs to.
    position INTEGER NOT NULL,  -- Its place in the order of the work.
    value_type VARCHAR NOT NULL,  -- share, number, whole number, day, stock, new stock, fishery, label or choice.
    choices VARCHAR[] NOT NULL,  -- The values a choice may take.
    takes_stock VARCHAR NOT NULL,  -- Whether a stock is required, optional or never given.
    takes_fishery VARCHAR NOT NULL,  -- Whether a fishery is required, optional or never given.
    takes_item VARCHAR NOT NULL,  -- Whether an item is required, optional or never given.
    item_type VARCHAR,  -- What the item is: rating, age, total age, date, day, period, species, area, series or class.
    takes_many BOOLEAN NOT NULL,  -- True if several values may be in force together.
    meaning VARCHAR NOT NULL,  -- What it does, and what happens without it.
    sentence VARCHAR NOT NULL  -- How a methods section words it, as JSON: one sentence, or one for each choice.
);

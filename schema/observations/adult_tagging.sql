-- Adults tagged and let go in a mixed fishery: one tag a row, or a count.
-- Adds up within: fishery, species, date, tag
-- Loads as: tag-release
CREATE TABLE tag_release (
    fishery VARCHAR NOT NULL,  -- The mixed fishery, or release area, whose catch the tagged fish stand for.
    species VARCHAR,
    year INTEGER NOT NULL,
    date DATE,
    tag VARCHAR,  -- The number on the tag; empty for a count.
    fish DOUBLE NOT NULL,  -- Fish tagged: 1 unless it is a count.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Tags that were handed in: one a row, or a count. The view assigned_recovery says what became of each row.
-- Adds up within: fishery, stock, species, area, kind, date, tag
-- Loads as: tag-recovery
CREATE TABLE tag_recovery (
    tag VARCHAR,  -- The number on the tag; empty for a count.
    species VARCHAR,
    fishery VARCHAR,  -- Where it was released; empty if its number is to tell.
    release_date DATE,  -- When it was released; empty if unknown, or if its number is to tell.
    year INTEGER NOT NULL,  -- Year of the run in which it was recovered.
    date DATE,  -- When it was recovered.
    stock VARCHAR,  -- The stock in whose run it was recovered; empty if the rules are to tell.
    area VARCHAR,  -- The district or other area in which it was recovered.
    kind VARCHAR NOT NULL,  -- fishery; recaptured (in a fishery of release); non-fishery; or unusable.
    fish DOUBLE NOT NULL,  -- Tags: 1 unless it is a count.
    travel_days DOUBLE,  -- Mean days from release to recovery, where the dates are not given.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Catches that were searched for tags, which show what share of the tags is handed in.
-- Adds up within: stock, species, area, period, date
-- Loads as: tag-sample
CREATE TABLE tag_sample (
    stock VARCHAR,  -- The stock whose catch it is; empty for the fisheries of release.
    species VARCHAR,
    year INTEGER NOT NULL,
    area VARCHAR,  -- The district or other area; empty for all of the stock's.
    period VARCHAR,
    date DATE,
    kind VARCHAR NOT NULL,  -- fishery, or recaptured for the fisheries of release.
    caught DOUBLE NOT NULL,  -- The whole catch.
    examined DOUBLE NOT NULL,  -- Fish examined for tags.
    tags_found DOUBLE NOT NULL,  -- Tags among them.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Assumptions that give a recovery its stock, by the area and day of recovery.
-- Loads as: recovery-rule
CREATE TABLE recovery_rule (
    scenario VARCHAR NOT NULL,
    species VARCHAR,
    area VARCHAR NOT NULL,  -- The area of recovery; * stands for any text.
    first_year INTEGER,
    last_year INTEGER,
    first_day VARCHAR,  -- First day covered, as month-day; empty for no limit.
    last_day VARCHAR,  -- Last day covered, as month-day; empty for no limit.
    stock VARCHAR,  -- The stock; empty for recaptures in a fishery of release.
    kind VARCHAR NOT NULL,  -- fishery or recaptured.
    proportion DOUBLE NOT NULL,  -- The share of such recoveries that the rule takes.
    note VARCHAR,  -- Why, or on whose authority.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

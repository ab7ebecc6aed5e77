-- Fish past a weir, sonar or ladder, by day. A day with no row or no number was not counted.
-- Adds up within: stock, site, date, direction, maturity, origin
-- Loads as: daily-count
CREATE TABLE daily_count (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    site VARCHAR,
    year INTEGER NOT NULL,
    date DATE NOT NULL,
    period VARCHAR,
    direction VARCHAR NOT NULL,  -- upstream or downstream.
    maturity VARCHAR,
    is_estimated BOOLEAN NOT NULL,  -- True if the source estimated this figure and did not count it.
    fish DOUBLE,  -- Fish that day; negative where the source reports a net fallback.
    se DOUBLE,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL,
    origin VARCHAR
);

-- Fish past a counter up to and including a date, for seasons whose daily counts are not to hand.
-- Key: stock, date
-- Later load wins within: stock, date
-- Loads as: cumulative-count
CREATE TABLE cumulative_count (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    date DATE NOT NULL,
    fish_to_date DOUBLE,
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Fish past a tower in one sampled period of a day, such as 20 minutes of an hour.
-- Adds up within: stock, site, date, hour
-- Loads as: tower-count
CREATE TABLE period_count (
    stock VARCHAR NOT NULL,
    species VARCHAR,
    site VARCHAR,
    year INTEGER NOT NULL,
    date DATE NOT NULL,
    hour INTEGER NOT NULL,  -- Hour of the counting day in which the period lies, 0 to 23.
    minutes DOUBLE NOT NULL,  -- Minutes counted in that hour.
    fish DOUBLE,  -- Net fish upstream in those minutes; empty if the period was missed.
    note VARCHAR,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

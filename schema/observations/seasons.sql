-- Fishing effort in any one unit, such as boat-days, by day or by year. Rows add up; it serves every species.
-- Key: fishery, year, date, area
-- Later load wins within: fishery, year, date, area
-- Loads as: effort
CREATE TABLE fishing_effort (
    fishery VARCHAR NOT NULL,
    year INTEGER NOT NULL,
    date DATE,
    area VARCHAR,  -- Statistical area or other part of the fishery.
    effort DOUBLE,  -- The effort; empty if unknown.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The share of a season's catch or count that had come by each day, for seasons whose daily figures are not to hand.
-- Key: stock, fishery, species, date
-- Later load wins within: stock, fishery, species, year
-- Loads as: timing-curve
CREATE TABLE reported_curve (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    date DATE NOT NULL,
    share_to_date DOUBLE NOT NULL,  -- Share of the season's fish, up to and including the day.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

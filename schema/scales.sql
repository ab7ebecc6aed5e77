-- Distances between the circuli of scales. A scale with a stock is of known origin; one with only a fishery is not.
-- Key: stock, fishery, species, year, period, age, specimen, reader, circulus
-- Later load wins within: stock, fishery, species, year, period, age, specimen, reader
-- Loads as: circulus
CREATE TABLE scale_circulus (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,
    specimen VARCHAR NOT NULL,
    reader VARCHAR,
    circulus INTEGER NOT NULL,  -- Its place on the scale, counted from the focus through all zones.
    zone VARCHAR,  -- freshwater 1 to 3, plus growth, or marine 1 to 5; empty if the source gives none.
    distance DOUBLE,  -- From the circulus before, or from the focus; in any one unit.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Ready-made characters of scales, otoliths or bodies. A fish with a stock is of known origin.
-- Key: stock, fishery, species, year, period, age, specimen, reader, character
-- Later load wins within: stock, fishery, species, year, period, age, specimen, reader, character
-- Loads as: character
CREATE TABLE measured_character (
    stock VARCHAR,
    fishery VARCHAR,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,
    specimen VARCHAR NOT NULL,
    reader VARCHAR,
    character VARCHAR NOT NULL,
    value DOUBLE NOT NULL,  -- The measurement, in the source's units.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Classification matrices that were worked out elsewhere.
-- Key: species, year, age, model, stock, classified_as
-- Later load wins within: species, year, age, model
-- Loads as: classification-matrix
CREATE TABLE reported_classification (
    species VARCHAR,
    year INTEGER NOT NULL,
    age VARCHAR,  -- The age it holds for; empty for all ages.
    model VARCHAR,
    stock VARCHAR NOT NULL,  -- The true stock.
    classified_as VARCHAR NOT NULL,
    proportion DOUBLE NOT NULL,  -- Share of the true stock's fish that were so classified.
    sample_size DOUBLE NOT NULL,  -- Fish in the true stock's standard.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Fish of mixed samples, as they were classified elsewhere and before any correction.
-- Key: fishery, species, year, period, age, model, stock
-- Later load wins within: fishery, species, year, period, age
-- Loads as: classified-count
CREATE TABLE classified_count (
    fishery VARCHAR NOT NULL,
    species VARCHAR,
    year INTEGER NOT NULL,
    period VARCHAR,
    age VARCHAR,  -- Their age; empty for all ages.
    model VARCHAR,
    stock VARCHAR NOT NULL,  -- The stock they were classified as.
    classified DOUBLE NOT NULL,  -- Fish.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The classification models of a stored composition.
-- Key: result_id, model_id
CREATE TABLE result_model (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    age VARCHAR,  -- The age it holds for; empty for all ages.
    role VARCHAR NOT NULL,  -- all stocks; fewer stocks, after a negative share; rivers apart; or given, with its name.
    stocks VARCHAR[] NOT NULL,  -- The stocks it tells apart.
    characters VARCHAR[] NOT NULL,  -- The characters it uses, in order of entry.
    accuracy DOUBLE NOT NULL,  -- Mean of the stocks' shares classified rightly.
    pillai_trace DOUBLE,  -- Pillai's trace for differences between the stocks in these characters.
    f DOUBLE,  -- Its F statistic.
    p_value DOUBLE
);

-- The classification matrix of each stored model: by leave-one-out, unless it was given.
-- Key: result_id, model_id, stock, classified_as
CREATE TABLE result_classification (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,  -- The true stock.
    classified_as VARCHAR NOT NULL,
    proportion DOUBLE NOT NULL,  -- Share of the true stock's fish that were so classified.
    sample_size DOUBLE NOT NULL  -- Effective size of the true stock's standard.
);

-- The discriminant functions of each stored model. A fish goes to the stock whose function is greatest.
-- Key: result_id, model_id, stock, character
CREATE TABLE result_coefficient (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,
    character VARCHAR,  -- The character; empty for the constant.
    coefficient DOUBLE NOT NULL  -- What the character is multiplied by.
);

-- The steps by which each stored model's characters were chosen.
-- Key: result_id, model_id, step
CREATE TABLE result_step (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    step INTEGER NOT NULL,  -- Its place in the order.
    action VARCHAR NOT NULL,  -- enter or remove.
    character VARCHAR NOT NULL,
    f DOUBLE NOT NULL,  -- The partial F.
    wilks_lambda DOUBLE NOT NULL  -- Wilks's lambda after the step.
);

-- The tests of a stored study of readers.
-- Key: result_id, position
CREATE TABLE result_reader_test (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of display.
    age VARCHAR,  -- The age it holds for; empty for all ages.
    character VARCHAR,  -- The character; empty for all together.
    test VARCHAR NOT NULL,  -- ANOVA, MANOVA, Mann-Whitney or Kruskal-Wallis.
    term VARCHAR NOT NULL,  -- reader, stock, interaction or error.
    statistic DOUBLE,  -- The sum of squares, Pillai's trace, U or H.
    f DOUBLE,  -- The F statistic.
    df DOUBLE,
    error_df DOUBLE,  -- Degrees of freedom of the error.
    p_value DOUBLE
);

-- Each reader's measurements of each stock in a stored study of readers.
-- Key: result_id, age, character, reader, stock
CREATE TABLE result_reader_mean (
    result_id INTEGER NOT NULL,
    age VARCHAR,  -- The age it holds for; empty for all ages.
    character VARCHAR NOT NULL,
    reader VARCHAR NOT NULL,
    stock VARCHAR NOT NULL,
    fish INTEGER NOT NULL,  -- Fish measured.
    mean DOUBLE NOT NULL,  -- Their mean.
    sd DOUBLE  -- Their standard deviation.
);

-- The classification models of a stored composition.
-- Key: result_id, model_id
CREATE TABLE result_scale_model (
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
CREATE TABLE result_scale_classification (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,  -- The true stock.
    classified_as VARCHAR NOT NULL,
    proportion DOUBLE NOT NULL,  -- Share of the true stock's fish that were so classified.
    sample_size DOUBLE NOT NULL  -- Effective size of the true stock's standard.
);

-- The discriminant functions of each stored model. A fish goes to the stock whose function is greatest.
-- Key: result_id, model_id, stock, character
CREATE TABLE result_scale_coefficient (
    result_id INTEGER NOT NULL,
    model_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,
    character VARCHAR,  -- The character; empty for the constant.
    coefficient DOUBLE NOT NULL  -- What the character is multiplied by.
);

-- The steps by which each stored model's characters were chosen.
-- Key: result_id, model_id, step
CREATE TABLE result_scale_step (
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

-- What each result read from the warehouse as it ran. It is stale when any of these gives something else.
-- Key: result_id, position
CREATE TABLE result_read (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of reading.
    reader VARCHAR NOT NULL,  -- The function of the package that read it; or "query".
    arguments VARCHAR NOT NULL,  -- What that was given, as JSON.
    digest VARCHAR NOT NULL,  -- Digest of what it gave.
    changed VARCHAR  -- What it is of, if it differed when salmon-wh last looked.
);

-- The rows of changed_input when salmon-wh last looked, so that it need not work them out for each query.
-- Key: scenario, result_id, item
CREATE TABLE result_input_change (
    scenario VARCHAR NOT NULL,
    result_id INTEGER NOT NULL,
    item VARCHAR NOT NULL,  -- What the figure is.
    value_then DOUBLE,  -- The figure that it used.
    value_now DOUBLE  -- The figure that it would use now.
);

-- The rows of changed_item when salmon-wh last looked, so that it need not work them out for each query.
-- Key: result_id, item
CREATE TABLE result_change (
    result_id INTEGER NOT NULL,
    item VARCHAR NOT NULL  -- The figure or series that differs.
);

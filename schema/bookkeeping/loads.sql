-- One row for each file or data frame ever loaded.
-- The rows of a replaced or undone load are kept in the schema "superseded", where no view reads them.
-- Key: load_id
CREATE TABLE data_load (
    load_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,  -- The file, relative to the warehouse or study folder; or a data frame's name.
    format VARCHAR NOT NULL,  -- The import scripts that read it.
    options VARCHAR NOT NULL,  -- The options it was read with, as JSON.
    sha256 VARCHAR NOT NULL,  -- Digest of the file's bytes.
    recipe VARCHAR NOT NULL,  -- Digest of what else shaped its rows: a user's import script, or names it looked up.
    loaded_at TIMESTAMP NOT NULL,  -- When it was loaded, in UTC.
    package_version VARCHAR NOT NULL,
    rows_read BIGINT NOT NULL,  -- Rows under the header that are not blank: rows_loaded + rows_set_aside.
    rows_loaded BIGINT NOT NULL,  -- Source rows that gave at least one stored row.
    rows_set_aside BIGINT NOT NULL,  -- Source rows kept in set_aside_row instead.
    status VARCHAR NOT NULL,  -- active, replaced or undone.
    replaced_by INTEGER  -- The load that replaced this one.
);

-- Source rows that were read but not loaded, each with its reason and its cells.
-- Key: load_id, sheet, line
CREATE TABLE set_aside_row (
    reason VARCHAR NOT NULL,  -- Why the row was not loaded.
    is_fault BOOLEAN NOT NULL,  -- True for a faulty row; false for a total, a note or a row filtered out.
    cells VARCHAR[] NOT NULL,  -- The row as it stood in the file.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- Totals printed in a source file, beside the sum of the rows they cover.
CREATE TABLE printed_total (
    heading VARCHAR NOT NULL,  -- The column the total stands in.
    printed DOUBLE NOT NULL,  -- The total as printed.
    summed DOUBLE NOT NULL,  -- The sum of its parts.
    parts BIGINT NOT NULL,  -- How many figures were summed.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The recipes that loads were read by, or saved. A later file with the same headings is read by them too.
-- Key: load_id, headings
CREATE TABLE load_recipe (
    load_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,  -- Name of the recipe's file.
    headings VARCHAR NOT NULL,  -- The headings of a table that it read, in letters and digits alone.
    options VARCHAR NOT NULL  -- Its options, as JSON.
);

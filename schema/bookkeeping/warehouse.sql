-- Facts about this file: its format version, and which release installed its views.
-- Key: key
CREATE TABLE warehouse_info (
    key VARCHAR NOT NULL,  -- Name of the fact.
    value VARCHAR NOT NULL  -- The fact.
);

-- The views and macros that salmon-wh put in this file. Your own are not listed, and are never touched.
-- Key: name
CREATE TABLE installed_object (
    name VARCHAR NOT NULL,  -- Name of the object, with its schema.
    kind VARCHAR NOT NULL  -- VIEW, MACRO or MACRO TABLE.
);

-- The views of the schema by_scenario, in the order of the work.
-- Key: step
CREATE TABLE installed_step (
    step VARCHAR NOT NULL,  -- Name of the view in the schema by_scenario.
    position INTEGER NOT NULL,  -- It comes after all that it reads.
    empty_without VARCHAR[] NOT NULL,  -- Always empty.
    no_rows VARCHAR NOT NULL  -- A query with its columns and no rows.
);

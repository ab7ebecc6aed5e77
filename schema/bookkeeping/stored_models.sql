-- The private schema's record of its stored models. Installing makes all of this afresh.

-- brood_table, and each table and model beneath it.
CREATE TABLE wh_model.refresh_step (
    position INTEGER NOT NULL,  -- A step comes after all that it reads.
    name VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,  -- source, table or view.
    inputs VARCHAR[] NOT NULL,
    is_separate BOOLEAN NOT NULL,  -- True if no stock's rows depend on another's.
    columns VARCHAR[] NOT NULL,
    digest VARCHAR,  -- An aggregate that changes if any row does.
    text VARCHAR NOT NULL,  -- Its SQL, as its file has it.
    query VARCHAR  -- The same with its inputs bound, to fill a stored model.
);

-- What each model cannot have rows without.
CREATE TABLE wh_model.model_need (
    name VARCHAR NOT NULL,
    ways VARCHAR[][] NOT NULL  -- It has no rows unless every table, model and assumption in one of these lists is there.
);

-- The digest of each stock's rows in each source table, when the models were last built from them.
CREATE TABLE wh_model.fingerprint (
    source VARCHAR NOT NULL,
    stock VARCHAR,
    digest HUGEINT NOT NULL
);

-- The stored models that have rows.
CREATE TABLE wh_model.filled_model (
    name VARCHAR NOT NULL
);

CREATE VIEW wh_model.no_changes AS SELECT NULL::VARCHAR AS message WHERE false;

-- The tables that hold names. Models read each through a view of the same name here.
CREATE TABLE wh_model.named_table (
    name VARCHAR NOT NULL,
    renamed VARCHAR NOT NULL  -- A query for its rows under their new names.
);

-- What makes those views. While nothing is renamed they are plain, so that a filter on a stock reaches the table.
CREATE VIEW wh_model.naming_statement AS
SELECT 'CREATE OR REPLACE VIEW wh_model.' || name || ' AS '
    || CASE WHEN EXISTS (FROM main.renaming) THEN renamed ELSE 'FROM main.' || name END AS statement
FROM wh_model.named_table;

-- What rebuilds every stored model from nothing.
CREATE VIEW wh_model.rebuild_statement AS
SELECT position, statement
FROM (
    SELECT -1 AS position, 'RESET VARIABLE salmon_wh_stocks; DELETE FROM wh_model.fingerprint' AS statement
    UNION ALL
    SELECT -1, 'DELETE FROM wh_model.filled_model'
    UNION ALL
    SELECT -1, statement FROM wh_model.naming_statement
    UNION ALL
    SELECT position, CASE kind
        WHEN 'source' THEN 'INSERT INTO wh_model.fingerprint SELECT ''' || name || ''', '
            || CASE WHEN list_contains(columns, 'stock') THEN 'stock' ELSE 'NULL' END
            || ', ' || digest || ' FROM main.' || name || ' GROUP BY 2'
        ELSE 'DELETE FROM wh_model.' || name || '; INSERT INTO wh_model.' || name || ' ' || query
            || '; INSERT INTO wh_model.filled_model SELECT ''' || name || ''' FROM wh_model.' || name || ' LIMIT 1'
    END
    FROM wh_model.refresh_step
    WHERE kind <> 'view'
) AS statements
ORDER BY position;

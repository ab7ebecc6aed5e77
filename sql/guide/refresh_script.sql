-- The SQL that works the views out again, for a client that has changed a table and has no salmon-wh.
-- In DuckDB 1.5 it first turns off two steps of the optimiser, which fail on some of the models.
SELECT
    'SET disabled_optimizers = CASE WHEN version() LIKE ''v1.5.%'' '
    || 'THEN ''window_self_join,top_n_window_elimination'' ELSE '''' END; BEGIN;'
    || string_agg(statement, ';' || chr(10) ORDER BY position, statement)
    || '; COMMIT; RESET disabled_optimizers' AS script  -- Run this text.
FROM wh_model.rebuild_statement

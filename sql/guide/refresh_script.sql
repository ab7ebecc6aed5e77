-- The SQL that works the views out again, for a client that has changed a table and has no salmon-wh.
WITH rebuilding AS (
    SELECT 'BEGIN;' || string_agg(statement, ';' || chr(10) ORDER BY position) || '; COMMIT' AS statements
    FROM wh_model.rebuild_statement
)

SELECT
    CASE WHEN version() LIKE 'v1.5.%'  -- Its optimiser fails on some of the models.
        THEN 'SET disabled_optimizers = ''window_self_join,top_n_window_elimination'';'
            || statements || '; RESET disabled_optimizers'
        ELSE statements
    END AS script  -- Run this text.
FROM rebuilding

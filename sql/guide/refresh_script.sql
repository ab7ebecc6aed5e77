-- The SQL that works the views out again, for a client that has changed a table and has no salmon-wh.
SELECT 'BEGIN;' || string_agg(statement, ';' || chr(10) ORDER BY position) || '; COMMIT' AS script  -- Run this text.
FROM wh_model.rebuild_statement

-- A catch has one error, however many stocks share it.
-- Redraws: shared_catch.fish
-- Key: fishery, species, year, stock, is_mixed
SELECT
    fishery, species, year, stock, is_mixed, 'catches' AS source,
    concat_ws('|', 'catch', fishery, species, year, CASE WHEN NOT is_mixed THEN stock END) AS error,
    ratio(se, fish) AS cv, 'catch in ' || fishery AS subject
FROM shared_catch
WHERE fish > 0

-- A stock's catch or whole run that was reported as one figure. Its error is taken to be apart from the spawners'.
-- Redraws: run_part.fish
-- Key: stock, year, part, fishery
SELECT
    stock, year, part, fishery, CASE part WHEN 'catch' THEN 'catches' ELSE 'reported totals' END AS source,
    concat_ws('|', part, stock, year) AS error,
    ratio(CASE part WHEN 'catch' THEN count_error ELSE own_run_error END, fish) AS cv, part || ' of '
        || stock AS subject
FROM run_part
WHERE part IN ('catch', 'whole run') AND fishery IS NULL AND fish > 0

-- Recruits that were reported as one figure.
-- Redraws: brood_table.recruits
-- Key: stock, brood_year
SELECT
    stock, brood_year, 'reported totals' AS source, concat_ws('|', 'recruits', stock, brood_year) AS error,
    ratio(recruits_se, recruits) AS cv, 'reported recruits of ' || stock AS subject, brood_year AS year
FROM brood_table
WHERE method = 'reported' AND recruits > 0

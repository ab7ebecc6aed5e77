-- The tagged fish that were landed or escaped, from which the cohorts give mortality rates. Encounters are held fixed.
-- Redraws: fishing_mortality.fish
-- Key: stock, brood_year, total_age, fishery, is_escapement
SELECT
    stock, brood_year, total_age, fishery, is_escapement, 'tag rates' AS source,
    concat_ws('|', 'tags', stock, brood_year, total_age, fishery, is_escapement) AS error,
    ratio(se, fish) AS cv, 'tag recoveries of ' || stock AS subject, brood_year + total_age AS year
FROM fishing_mortality
WHERE fish > 0

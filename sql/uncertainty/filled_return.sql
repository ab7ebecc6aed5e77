-- A return at one age that is filled with the mean of other broods.
-- Redraws: brood_by_age.seen_fish
-- Key: stock, brood_year, total_age
SELECT
    stock, brood_year, total_age, 'filled years' AS source,
    concat_ws('|', 'filled return', stock, brood_year, total_age) AS error,
    ratio(sqrt(abs(variance)), seen_fish) AS cv, 'filled returns of '
        || stock AS subject, brood_year + total_age AS year
FROM brood_by_age
WHERE is_filled AND seen_fish > 0

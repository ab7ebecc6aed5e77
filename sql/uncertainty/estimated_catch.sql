-- A mixed catch that is split by estimated shares.
-- Redraws: catch_allocation.fishery_fish
-- Key: fishery, species, year, stock
SELECT
    fishery, species, year, stock, 'catches' AS source, concat_ws('|', 'catch', fishery, species, year) AS error,
    ratio(fishery_se, fishery_fish) AS cv, 'catch in ' || fishery AS subject
FROM catch_allocation
WHERE is_estimated AND fishery_fish > 0

-- The rows of age_sample that count, each in the year of its run: all but the hatchery fish of the view natural_sample.
-- Where a sample has lengths of several kinds, only those of the commonest are kept.
-- Restates: age_sample
-- Separate for each: stock
SELECT own.* REPLACE (CASE WHEN usual.year IS NULL OR own.length_type = usual.length_type THEN length_mm END AS length_mm)
FROM dated_age_sample AS own
LEFT JOIN usual_length AS usual
    ON usual.year = own.year AND usual.stock IS NOT DISTINCT FROM own.stock AND usual.fishery IS NOT DISTINCT FROM own.fishery
ANTI JOIN natural_sample AS mixed
    ON
        mixed.year = CASE WHEN own.origin = 'hatchery' THEN own.year END AND mixed.stock IS NOT DISTINCT FROM own.stock
        AND mixed.fishery IS NOT DISTINCT FROM own.fishery
        AND mixed.species IS NOT DISTINCT FROM CASE WHEN own.stock IS NULL THEN own.species END

-- The mean length of sampled fish by the way it was measured, with no weighting. The view length_at_age uses only the
-- kind by which most of a sample's fish were measured.
-- Key: stock, fishery, species, year, age, length_type
SELECT
    stock,
    fishery,
    CASE WHEN stock IS NULL THEN species END AS species,  -- Species of a mixed catch; a stock has its own.
    year,
    age,
    length_type,  -- How the length was measured.
    sum(fish) AS measured,  -- Fish with such a length.
    ratio(sum(fish * length_mm), sum(fish)) AS mean_length_mm  -- Mean length, in millimetres.
FROM dated_age_sample
WHERE length_mm IS NOT NULL
GROUP BY ALL

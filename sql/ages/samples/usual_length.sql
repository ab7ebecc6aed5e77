-- The samples whose lengths are of several kinds, with the kind by which most of their fish were measured.
-- Key: stock, fishery, year
-- Separate for each: stock
SELECT
    stock,
    fishery,
    year,
    first(length_type ORDER BY measured DESC, length_type) AS length_type  -- How most lengths were measured.
FROM (
    SELECT stock, fishery, year, length_type, sum(fish) AS measured
    FROM dated_age_sample
    WHERE length_mm IS NOT NULL AND length_type IS NOT NULL
    GROUP BY ALL
) AS by_kind
GROUP BY stock, fishery, year
HAVING count(*) > 1

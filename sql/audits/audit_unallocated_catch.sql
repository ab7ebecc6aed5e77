-- Mixed catch that no stock receives, and shares that add up to more than the whole.
-- Codes: catch-not-allocated, shares-only-in-other-years, shares-incomplete, catch-cannot-be-split
-- Codes: catch-partly-allocated
WITH shared AS (
    SELECT
        fishery, species, year, strict_sum(proportion) AS share,
        bool_or(is_estimated) AS is_estimated, bool_or(method = 'no estimate') AS lacks_estimate
    FROM catch_allocation
    GROUP BY ALL
),

judged AS (
    SELECT
        catch.*,
        CASE
            WHEN shared.year IS NULL THEN 'catch-not-allocated'
            WHEN lacks_estimate THEN 'shares-only-in-other-years'
            WHEN is_estimated AND share IS NULL THEN 'shares-incomplete'
            WHEN share IS NULL THEN 'catch-cannot-be-split'
            WHEN share < 0.998 THEN 'catch-partly-allocated'
        END AS code,
        CASE code WHEN 'catch-partly-allocated' THEN round(1 - share, 3) END AS unallocated
    FROM counted_catch AS catch
    LEFT JOIN shared ON shared.fishery = catch.fishery AND shared.year = catch.year AND shared.species IS NOT DISTINCT
    FROM catch.species
    WHERE catch.stock IS NULL AND catch.fish > 0
)

SELECT
    'warning' AS severity, fishery AS subject, min(year) AS year, code, sum(fish) AS fish, species,
    list_sort(list(DISTINCT judged.year)) AS years, unallocated, sources_of(load_id, sheet, line) AS sources
FROM judged
WHERE code IS NOT NULL
GROUP BY fishery, species, code, unallocated

-- Each year's fish past the counter or in the surveyed river: observed if possible, else filled.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH candidate AS (
    SELECT scenario, stock, year, method, fish, se, is_net, 1 AS preference FROM observed_run
    UNION ALL
    SELECT scenario, stock, year, method, fish, se, is_net, preference FROM run_fill
    WHERE preference IS NOT NULL
)

SELECT
    scenario,
    stock,
    year,
    fish,
    CASE WHEN fish IS NOT NULL THEN se END AS se,
    method,
    preference > 1 AND fish IS NOT NULL AS is_filled,
    is_net  -- True if removals above the counter are already subtracted.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY fish IS NULL, preference) = 1

-- Each year's fish past the counter or in the surveyed river: observed if possible, else filled.
-- Key: scenario, stock, year
SELECT
    scenario,
    stock,
    year,
    fish,
    CASE WHEN fish IS NOT NULL THEN se END AS se,
    method,
    preference > 1 AND fish IS NOT NULL AS is_filled,
    is_net  -- True if removals above the counter are already subtracted.
FROM by_scenario.inriver_candidate
WHERE preference IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY fish IS NULL, preference) = 1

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
    --: @shows preference
    scenario,
    stock,
    year,
    --: fish = observed if preference = 1
    --:   observed <- observed_run.fish
    --:   fill <- run_fill.fish where this.fish IS NULL AND that.preference IS NOT NULL
    --: fish = filled
    --:   "Filled, since the year has no usable observation."
    --:   filled <- run_fill.fish by stock, year, method; observed <- observed_run.fish
    --:   left_out <- survey_expansion.left_out by stock, year where that.left_out IS NOT NULL
    fish,
    --: se = observed if preference = 1
    --:   observed <- observed_run.se
    --: se = filled
    --:   filled <- run_fill.se by stock, year, method; run <- fish
    CASE WHEN fish IS NOT NULL THEN se END AS se,
    method,
    preference > 1 AND fish IS NOT NULL AS is_filled,
    is_net  -- True if removals above the counter are already subtracted.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY fish IS NULL, preference) = 1

-- Each year's fish past the counter or in the surveyed river: observed if possible, else the sum of its streams, else filled.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH candidate AS (
    SELECT scenario, stock, year, method, fish, se, is_net, 1 AS preference, false AS is_total FROM observed_run
    UNION ALL
    SELECT
        scenario, stock, year, CASE WHEN is_filled THEN 'streams, infilled' ELSE 'streams' END, spawners, se, true,
        1 + is_filled::INTEGER, true
    FROM group_spawners
    UNION ALL
    SELECT scenario, stock, year, method, fish, se, is_net, preference, false FROM run_fill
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
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY fish IS NULL, preference > 1, preference > 1 AND NOT is_total, preference, is_total) = 1

--: @shows preference, is_total
--:
--: fish = streams if is_total
--:   streams <- group_spawners.spawners; observed <- observed_run.fish
--: fish = observed if preference = 1
--:   observed <- observed_run.fish
--:   fill <- run_fill.fish where that.preference IS NOT NULL if fish IS NULL
--: fish = filled
--:   "Filled, since the year has no usable observation."
--:   filled <- run_fill.fish by stock, year, method; observed <- observed_run.fish
--:   left_out <- survey_expansion.left_out by stock, year where that.left_out IS NOT NULL
--:
--: se = streams if is_total
--:   streams <- group_spawners.se
--: se = observed if preference = 1
--:   observed <- observed_run.se
--: se = filled
--:   filled <- run_fill.se by stock, year, method; run <- fish

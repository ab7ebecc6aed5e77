-- Each year's run by age, and the brood each age belongs to.
-- For each year and total age, one source is used: a known figure before an unknown one, a reported table
-- before the reconstruction, and the later load before the earlier.
-- Key: scenario, stock, year, age
-- Separate for each: stock
WITH candidate AS (
    SELECT *, 0 AS load_id FROM reconstructed_return
    UNION ALL BY NAME
    SELECT scenario, stock, year, age, total_age, fish, 'reported' AS method, false AS is_filled, load_id
    FROM reported_return_cell
    CROSS JOIN scenario
)

SELECT
    scenario,
    stock,
    year,
    year - total_age AS brood_year,
    age,
    total_age,
    fish,
    se,
    method,
    is_filled,  -- True if an assumption supplied a part of the run or its ages.
    total_age_covariance  -- Covariance with the return at all ages of the same total age.
FROM candidate
WINDOW cell AS (PARTITION BY scenario, stock, year, total_age)
QUALIFY load_id = coalesce(max(load_id) FILTER (WHERE fish IS NOT NULL) OVER cell, max(load_id) OVER cell)

--: @shows load_id
--: fish = reported if load_id > 0
--:   reported <- reported_return_cell.fish by stock, year, age, load_id
--: fish = sum(part)
--:   "The spawners and catches of that year, at this age."
--:   part <- run_part_by_age.fish

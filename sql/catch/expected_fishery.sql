-- The fisheries that take each stock, and the years in which a record of each is expected:
-- every year for a fishery that has ever reported the stock by name, and otherwise the years of an assumption.
-- Key: scenario, stock, taken_in, first_year
-- Separate for each: stock
WITH span AS (
    SELECT scenario.scenario, stock, fishery, 1850 AS first_year, 2149 AS last_year, true AS is_named
    FROM (SELECT DISTINCT stock, fishery FROM catch WHERE stock IS NOT NULL) AS named
    CROSS JOIN scenario
    UNION
    SELECT scenario, stock, fishery, first_year, last_year, false
    FROM assumption_in_force
    WHERE
        name IN ('split_by_run_size', 'stock_share', 'share_above_counter')
        AND value <> 'no' AND as_number(value) IS DISTINCT FROM 0
)

SELECT
    scenario,
    stock,
    fishery AS taken_in,  -- The fishery.
    first_year,
    last_year
FROM span
QUALIFY is_named = bool_or(is_named) OVER (PARTITION BY scenario, stock, fishery)

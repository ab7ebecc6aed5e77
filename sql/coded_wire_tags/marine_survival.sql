-- Each brood's smolts, and the share of them that returned, in adult equivalents where rates are used.
-- Smolts are as reported, or else from marks by Chapman's estimate; their return is then the brood table's recruits.
-- Otherwise they are the fish of the stock's release groups, and their return is that of the cohort.
-- Key: scenario, stock, brood_year
WITH counted AS (
    SELECT stock, year AS brood_year, fish, se, 'reported' AS method, 1 AS preference, load_id
    FROM reported_total
    WHERE quantity = 'smolts' AND fish IS NOT NULL
    UNION ALL
    SELECT
        stock, brood_year, chapman(smolts_marked, adults_examined, adults_marked).fish,
        sqrt(chapman(smolts_marked, adults_examined, adults_marked).variance), 'marks in adults', 2, load_id
    FROM smolt_mark
    WHERE adults_marked > 0
),

candidate AS (
    SELECT scenario.scenario, counted.*, brood.recruits AS adults, brood.recruits_se AS adults_se
    FROM counted
    CROSS JOIN scenario
    LEFT JOIN brood_table AS brood
        ON brood.scenario = scenario.scenario AND brood.stock = counted.stock AND brood.brood_year = counted.brood_year
    UNION ALL
    SELECT scenario, stock, brood_year, strict_sum(released), NULL, 'release groups', 3, 0, any_value(adult_return),
        NULL
    FROM stock_release
    LEFT JOIN brood_mortality USING (scenario, stock, brood_year)
    GROUP BY scenario, stock, brood_year
)

SELECT
    scenario,
    stock,
    brood_year,
    fish AS smolts,  -- Young fish that went to sea.
    se AS smolts_se,  -- Its standard error.
    method,  -- Where the smolts come from.
    adults AS adult_return,  -- The adults that they gave.
    ratio(adults, fish) AS survival,  -- Adults over smolts.
    ratio(sqrt(adults_se * adults_se + power(ratio(adults, fish) * se, 2)), fish) AS survival_se  -- Its standard error.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY scenario, stock, brood_year ORDER BY preference, load_id DESC) = 1

-- Each brood's smolts, and the share of them that returned, in adult equivalents where rates are used.
-- Smolts are as reported, or else from a trap, or from marks by Chapman's estimate; their return is then the brood table's recruits.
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
    SELECT own.*, brood.recruits AS adults, brood.recruits_se AS adults_se
    FROM (
        SELECT scenario.scenario, counted.* FROM counted CROSS JOIN scenario
        UNION ALL
        SELECT scenario, stock, brood_year, smolts, se, 'trap', 1.5, 0 FROM brood_smolts WHERE smolts IS NOT NULL
    ) AS own
    LEFT JOIN brood_table AS brood USING (scenario, stock, brood_year)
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
    ratio(sqrt(adults_se * adults_se + power(ratio(adults, fish) * se, 2)), fish) AS survival_se,  -- Its standard error.
    CASE WHEN method <> 'release groups' THEN ratio(fish, parents) END AS smolts_per_spawner  -- Smolts over the brood's spawners.
FROM candidate
LEFT JOIN (SELECT scenario, stock, brood_year, spawners AS parents FROM brood_table) AS brood USING (scenario, stock, brood_year)
QUALIFY row_number() OVER (PARTITION BY scenario, stock, brood_year ORDER BY preference, load_id DESC) = 1

--: smolts = trapped if method = 'trap'
--:   trapped <- brood_smolts.smolts
--: smolts = reported if method = 'reported'
--:   reported <- reported_total.fish by stock, year=brood_year, quantity='smolts'
--: smolts if method = 'marks in adults'
--:   "Chapman's estimate, from the latest load of these."
--:   marked <- smolt_mark.smolts_marked
--: smolts = sum(released)
--:
--: adult_return = cohort if method = 'release groups'
--:   cohort <- brood_mortality.adult_return
--: adult_return = recruits
--:
--: survival = adult_return / smolts
--:
--: smolts_per_spawner = smolts / spawners if method <> 'release groups'
--: smolts_per_spawner
--:   "None: released fish are not the spawners' offspring."
--:   from smolts

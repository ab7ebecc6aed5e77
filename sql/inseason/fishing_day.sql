-- Each day's catch and effort in the fishery that abundance_from_fishery names. The whole catch of the stock's species is
-- taken to be the stock's. A year that has any catch with no date is left out. With no record of effort at all,
-- a day with a catch is open.
-- Key: scenario, stock, year, date
-- Empty without: abundance_from_fishery
WITH ruled AS (
    SELECT scenario, stock, first_year, last_year, rule, rule['abundance_from_fishery'] AS fishery, species
    FROM by_scenario.stock_rule
    INNER JOIN stock USING (stock)
    WHERE rule['abundance_from_fishery'] IS NOT NULL
),

caught AS (
    SELECT
        scenario, ruled.stock, year, date, ruled.fishery, any_value(rule) AS rule,
        CASE WHEN count(DISTINCT catch.species) < 2 THEN strict_sum(fish) END AS catch
    FROM ruled
    INNER JOIN catch ON catch.fishery = ruled.fishery AND year BETWEEN first_year AND last_year
    WHERE coalesce(catch.stock = ruled.stock, catch.species = ruled.species, true)
    GROUP BY scenario, ruled.stock, year, date, ruled.fishery
    QUALIFY bool_and(date IS NOT NULL) OVER (PARTITION BY scenario, ruled.stock, year)
)

SELECT
    scenario,
    stock,
    year,
    date,
    fishery,
    catch,  -- The day's catch.
    effort,  -- The day's effort.
    coalesce(as_number(rule['least_effort']), 0) AS least_effort,  -- The effort that an open day exceeds.
    CASE
        WHEN effort IS NOT NULL THEN effort > least_effort
        WHEN catch = 0 THEN false
        WHEN least_effort = 0 THEN catch > 0
    END AS is_open,  -- Empty if the effort that would settle it is unknown.
    rule  -- The assumptions in force.
FROM caught
LEFT JOIN fishery_effort USING (fishery, year, date)

-- How often each prey was found in a stock's stomachs, by size class and in all. All years are taken together.
-- A fish with no length counts only in all.
-- Method: Parker and Rogers 1984, Tables 12 and 13.
-- Key: scenario, stock, size_class, prey
WITH sized AS (
    SELECT
        scenario.scenario, stomach.*,
        greatest(coalesce(as_number(rule['size_class_mm']), 100), 1)::INTEGER AS width,
        ceil(length_mm / width)::INTEGER * width AS top,
        unnest(list_distinct(['all', (top - width + 1) || '-' || top])) AS size_class
    FROM stomach_sample AS stomach
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
),

eaten AS (
    SELECT scenario, stock, size_class, year, specimen, prey, any_value(fish) AS fish,
        strict_sum(prey_count) AS prey_count
    FROM sized
    GROUP BY ALL
),

examined AS (
    SELECT scenario, stock, size_class, sum(fish) AS examined, sum(fish * has_fed::INTEGER) AS feeding
    FROM (SELECT DISTINCT scenario, stock, size_class, year, specimen, fish, prey <> 'empty' AS has_fed
    FROM eaten) AS stomachs
    GROUP BY ALL
)

SELECT
    scenario,
    stock,
    size_class,  -- Lengths in mm, or "all".
    prey,  -- The kind of prey, or "empty".
    examined,  -- Stomachs examined.
    feeding,  -- Those that held food.
    sum(fish) AS stomachs,  -- Those that held this prey.
    ratio(stomachs, examined) AS share_of_all,  -- Their share of all.
    CASE WHEN prey <> 'empty' THEN ratio(stomachs, feeding) END AS share_of_feeding,  -- Their share of those that held food.
    ratio(strict_sum(prey_count * fish), examined) AS prey_per_stomach  -- Mean number in all the stomachs.
FROM eaten
INNER JOIN examined USING (scenario, stock, size_class)
GROUP BY scenario, stock, size_class, prey, examined, feeding

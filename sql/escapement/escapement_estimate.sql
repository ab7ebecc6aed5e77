-- Every method's estimate of each year's fish in the river, side by side. The view inriver_run picks one.
-- Key: scenario, stock, year, method
WITH estimate AS (
    SELECT
        scenario.scenario,
        total.stock,
        total.year,
        CASE total.quantity WHEN 'escapement' THEN 'reported' ELSE 'reported spawners' END AS method,
        total.fish,
        total.se
    FROM reported_total AS total
    CROSS JOIN scenario
    WHERE total.quantity IN ('escapement', 'spawners')
    UNION ALL
    SELECT scenario, stock, year, 'daily counts', fish, se FROM by_scenario.counter_total
    UNION ALL
    SELECT scenario, stock, year, 'expanded surveys', fish, se FROM by_scenario.survey_estimate
)

SELECT
    scenario,
    stock,
    year,
    method,
    fish,
    se,
    method = 'reported spawners' AS is_net,  -- True if removals above the counter are already subtracted.
    list_position(
        (SELECT choices FROM assumption_kind WHERE name = 'escapement_method'), method
    ) AS preference  -- Place in the order in which methods are preferred.
FROM estimate

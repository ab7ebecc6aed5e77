-- Each year's spawners and exploitation rate against each stored fit's S_MSY and U_MSY: the points of a Kobe plot.
-- A state-space fit gives its own estimates of both. A fit with drifting productivity is taken at its last brood.
-- Key: scenario, result_id, year
WITH reference AS (
    SELECT
        result_id, scenario, stock,
        max(estimate) FILTER (WHERE quantity = 's_msy') AS s_msy,
        max(estimate) FILTER (WHERE quantity = 'u_msy') AS u_msy
    FROM result
    INNER JOIN result_fit USING (result_id)
    INNER JOIN result_estimate USING (result_id)
    GROUP BY result_id, scenario, stock
),

estimated AS (
    SELECT
        result_id, year,
        max(estimate) FILTER (WHERE quantity = 'spawners') AS spawners,
        max(estimate) FILTER (WHERE quantity = 'exploitation_rate') AS exploitation_rate
    FROM result_state
    WHERE quantity IN ('spawners', 'exploitation_rate')
    GROUP BY result_id, year
    HAVING count(*) = 2
),

yearly AS (
    SELECT * FROM estimated
    UNION ALL
    SELECT result_id, year, spawners, exploitation_rate
    FROM reference
    ANTI JOIN estimated USING (result_id)
    INNER JOIN assessment_year AS observed USING (scenario, stock)
    WHERE spawners IS NOT NULL
)

SELECT
    scenario,
    result_id,
    stock,
    year,
    spawners,
    exploitation_rate,
    ratio(spawners, s_msy) AS s_over_s_msy,
    ratio(exploitation_rate, u_msy) AS u_over_u_msy
FROM yearly
INNER JOIN reference USING (result_id)

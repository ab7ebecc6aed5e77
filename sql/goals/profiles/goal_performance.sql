-- What each result's own goal, and the latest goal on record of each kind, would give on that result's draws.
-- Key: result_id, goal, position, target
WITH drawn AS (
    SELECT * FROM fit_draw
),

judged AS (
    SELECT *, [0.7, 0.8, 0.9] AS targets FROM (
        SELECT result_id, 'this result' AS goal, lower, upper FROM result_goal
        UNION ALL
        SELECT result_id, 'on record: ' || kind, lower, upper
        FROM goal
        INNER JOIN result USING (stock)
        QUALIFY row_number() OVER (
            PARTITION BY result_id, kind ORDER BY first_year DESC NULLS LAST, load_id DESC, line DESC
        ) = 1
    ) AS goals
)

SELECT
    result_id,
    result.stock,
    goal,  -- Which goal.
    position,  -- Order of display.
    place,  -- lower bound, midpoint, upper bound or whole range; the last is the mean of eleven even steps.
    target,
    spawners,
    yield_chance,
    recruitment_chance,
    overfishing_chance,
    yield,
    yield_lower,
    yield_upper
FROM performance_of('drawn', 'judged') AS performance
INNER JOIN result USING (result_id)

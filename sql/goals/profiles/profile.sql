-- Probability profiles of each stored bootstrap or posterior, at 201 escapements and three targets.
-- Overfishing is not one less the yield profile: it counts only escapements that are too low.
-- Key: result_id, target, spawners
WITH drawn AS (
    SELECT * FROM fit_draw
),

grid AS (
    SELECT result_id, place * step AS spawners, unnest([0.7, 0.8, 0.9])::DOUBLE AS target
    FROM result_fit
    CROSS JOIN range(201) AS places (place)
)

SELECT
    result_id,
    result.stock,
    target,
    spawners,
    yield_chance,
    recruitment_chance,
    overfishing_chance
FROM profile_at('drawn', 'grid') AS chances
INNER JOIN result USING (result_id)

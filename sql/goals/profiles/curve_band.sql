-- The curve of each stored bootstrap or posterior at 201 escapements, with the limits of the fit's level.
-- The limits are of the curve, not of one brood's recruits.
-- Key: result_id, spawners
WITH drawn AS (
    SELECT * FROM fit_draw
),

grid AS (
    SELECT result_id, place * step AS spawners FROM result_fit CROSS JOIN range(201) AS places (place)
)

SELECT
    result_id,
    result.stock,
    spawners,
    recruits,  -- Median of the draws' curves.
    lower,
    upper
FROM band_at('drawn', 'grid') AS band
INNER JOIN result USING (result_id)

-- What goals would give: at each bound, at the midpoint, and on average over the range. Both arguments name tables
-- or views: `draws` is like fit_draw, and `goals` has result_id, goal, lower, upper and a list of targets.
CREATE MACRO performance_of(draws, goals) AS TABLE
WITH spot AS (
    SELECT
        result_id, goal, tenth, unnest(targets)::DOUBLE AS target,
        lower + (coalesce(upper, lower) - lower) * tenth / 10 AS spawners
    FROM query_table(goals) AS given
    CROSS JOIN range(11) AS tenths (tenth)
    WHERE upper IS NOT NULL OR tenth = 0
),

place (position, place, tenths) AS (
    VALUES (1, 'lower bound', [0]), (2, 'midpoint', [5]), (3, 'upper bound', [10]), (4, 'whole range', range(11))
)

SELECT
    result_id,
    goal,
    position,
    place,
    target,
    avg(spawners) AS spawners,
    avg(yield_chance) AS yield_chance,
    avg(recruitment_chance) AS recruitment_chance,
    avg(overfishing_chance) AS overfishing_chance,
    avg(band.recruits - spawners) AS yield,
    avg(band.lower - spawners) AS yield_lower,
    avg(band.upper - spawners) AS yield_upper
FROM spot
INNER JOIN profile_at(draws, 'spot') AS chances USING (result_id, spawners, target)
INNER JOIN band_at(draws, 'spot') AS band USING (result_id, spawners)
INNER JOIN place ON list_contains(place.tenths, spot.tenth)
GROUP BY result_id, goal, position, place, target, tenths
HAVING count(*) = len(tenths)

-- The yield, recruitment and overfishing profiles at any spawners. Both arguments name tables or views:
-- `draws` is like fit_draw, and `points` has result_id, spawners and target.
-- A draw with no S_MSY reaches no target, and counts as overfished.
CREATE MACRO profile_at(draws, points) AS TABLE
WITH outcome AS (
    SELECT
        result_id, spawners, target, s_msy,
        recruits_at(curve, ln_alpha, beta, spawners) AS recruits,
        coalesce(recruits - spawners >= target * msy, false) AS reaches_yield,
        beta > 0 AND recruits * beta >= target * exp(ln_alpha - (curve = 'ricker')::INTEGER) AS reaches_recruits
    FROM (SELECT DISTINCT result_id, spawners, target FROM query_table(points)) AS point
    INNER JOIN query_table(draws) AS drawn USING (result_id)
)

SELECT
    result_id,
    spawners,
    target,
    avg(reaches_yield::INTEGER) AS yield_chance,
    avg(reaches_recruits::INTEGER) AS recruitment_chance,
    avg((NOT reaches_yield AND coalesce(spawners < s_msy, true))::INTEGER) AS overfishing_chance
FROM outcome
GROUP BY result_id, spawners, target

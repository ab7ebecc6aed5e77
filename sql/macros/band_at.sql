-- The median and limits of the curve at any spawners. Both arguments name tables or views:
-- `draws` is like fit_draw, and `points` has result_id and spawners.
CREATE MACRO band_at(draws, points) AS TABLE
WITH ranked AS (
    SELECT
        result_id, spawners,
        list_sort(list(recruits_at(curve, ln_alpha, beta, spawners))) AS recruits,
        (1 - any_value(level)) / 2 AS tail
    FROM (SELECT DISTINCT result_id, spawners FROM query_table(points)) AS point
    INNER JOIN query_table(draws) AS drawn USING (result_id)
    GROUP BY result_id, spawners
)

SELECT
    result_id,
    spawners,
    sorted_quantile(ranked.recruits, 0.5) AS recruits,
    sorted_quantile(ranked.recruits, tail) AS lower,
    sorted_quantile(ranked.recruits, 1 - tail) AS upper
FROM ranked

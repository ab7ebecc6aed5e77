-- A filled run has the error of a prediction. Those of the mean, and of a regression's slope, are shared by its years.
-- Redraws: inriver_run.fish
-- Key: stock, year
WITH line AS (
    SELECT stock, method, count(*) AS n, avg(regression.x) AS mean_x, regr_sxx(regression.y, regression.x) AS sxx
    FROM run_fill
    WHERE regression.y IS NOT NULL
    GROUP BY stock, method
    UNION ALL
    SELECT stock, 'mean of other years', count(fish), NULL, NULL FROM observed_run GROUP BY stock
),

filled AS (
    SELECT
        stock, year, method, n, coalesce(ratio(regression.x - mean_x, sqrt(sxx)), 0) AS leverage,
        ratio(used.se, used.fish) / sqrt(1 + 1 / n + leverage * leverage) AS residual_cv
    FROM inriver_run AS used
    INNER JOIN run_fill USING (stock, year, method)
    INNER JOIN line USING (stock, method)
    WHERE is_filled
)

SELECT
    stock, year, 'filled years' AS source,
    concat_ws('|', 'fill', stock, method, unnest([year::VARCHAR, 'mean', 'slope'])) AS error,
    residual_cv * unnest([1, 1 / sqrt(n), leverage]) AS cv,
    'filled escapement of ' || stock AS subject
FROM filled

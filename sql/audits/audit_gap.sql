-- Years with no spawners between years that have them. A stock seen only in odd, or only in even, years has no gap in the others.
WITH known AS (
    SELECT
        stock,
        year,
        lead(year) OVER (PARTITION BY stock ORDER BY year) AS next_year,
        CASE WHEN count(*) OVER own > 2 AND min(year % 2) OVER own = max(year % 2) OVER own THEN 2 ELSE 1 END AS step
    FROM escapement
    WHERE spawners IS NOT NULL
    WINDOW own AS (PARTITION BY stock)
)

SELECT
    'warning' AS severity,
    known.stock AS subject,
    known.year + step AS year,
    format(
        'A gap: the spawners of {} are unknown, so fits leave out what rests on them. The assumptions fill_from_stock and fill_with_mean can fill it.',
        concat_ws('-', known.year + step, nullif(next_year - step, known.year + step))
    ) AS finding,
    flatten(list(source.sources)) AS sources
FROM known
LEFT JOIN escapement_source AS source ON source.stock = known.stock AND source.year BETWEEN known.year AND next_year
WHERE next_year > known.year + step
GROUP BY known.stock, known.year, next_year, step

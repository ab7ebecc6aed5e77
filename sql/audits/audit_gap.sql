-- Years with no spawners between years that have them. A stock seen only in odd, or only in even, years has no gap in the others.
-- Codes: gap-in-spawners
WITH known AS (
    SELECT
        stock,
        year,
        lead(year) OVER (PARTITION BY stock ORDER BY year) AS next_year,
        CASE WHEN count(*) OVER series > 2 AND min(year % 2) OVER series = max(year % 2) OVER series THEN 2 ELSE 1 END AS step
    FROM escapement
    WHERE spawners IS NOT NULL
    WINDOW series AS (PARTITION BY stock)
)

SELECT
    'warning' AS severity, known.stock AS subject, known.year + step AS year, 'gap-in-spawners' AS code,
    range(known.year + step, next_year, step) AS years,
    flatten(list(source.sources)) AS sources
FROM known
LEFT JOIN escapement_source AS source ON source.stock = known.stock AND source.year BETWEEN known.year AND next_year
WHERE next_year > known.year + step
GROUP BY known.stock, known.year, next_year, step

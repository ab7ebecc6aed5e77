-- Years in which a reported table has no fish at any age, between years that have many. They were more likely not monitored.
-- And zeros in the year before a table's first fish, which are taken as unknown though their brood has spawners.
-- Codes: zero-return-between-runs, zero-return-before-first-run
WITH yearly AS (
    SELECT stock, year, sum(fish) AS fish, count(fish) AS ages, sources_of(load_id, sheet, line) AS sources
    FROM reported_return_cell
    GROUP BY stock, year
)

SELECT 'warning' AS severity, stock AS subject, year, 'zero-return-between-runs' AS code, sources
FROM yearly
WINDOW series AS (PARTITION BY stock ORDER BY year)
QUALIFY fish = 0 AND ages > 1 AND max(fish) OVER (series ROWS UNBOUNDED PRECEDING) > 100
    AND max(fish) OVER (series ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) > 100
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'zero-return-before-first-run' AS code, sources_of(load_id, sheet, line) AS sources
FROM (SELECT *, min(year) FILTER (WHERE fish > 0) OVER (PARTITION BY stock, load_id) AS first_year FROM reported_return_cell) AS cell
SEMI JOIN (SELECT load_id, stock, year AS brood_year FROM reported_estimate WHERE quantity = 'spawners' AND fish > 0) AS spawned
    ON (spawned.load_id, spawned.stock, spawned.brood_year) = (cell.load_id, cell.stock, year - total_age)
WHERE year = first_year - 1 AND reported_fish = 0 AND fish IS NULL
GROUP BY stock, year

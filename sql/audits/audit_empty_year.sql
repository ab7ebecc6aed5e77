-- Years in which a reported table has no fish at any age, between years that have many. They were more likely not monitored.
WITH yearly AS (
    SELECT stock, year, sum(fish) AS fish, count(fish) AS ages, sources_of(load_id, sheet, line) AS sources
    FROM reported_return_cell
    GROUP BY stock, year
)

SELECT
    'warning' AS severity,
    stock AS subject,
    year,
    'The return is zero at every age, and its broods'' recruits count it so. If the year was not monitored, leave it blank.' AS finding,
    sources
FROM yearly
WINDOW own AS (PARTITION BY stock ORDER BY year)
QUALIFY fish = 0 AND ages > 1 AND max(fish) OVER (own ROWS UNBOUNDED PRECEDING) > 100
    AND max(fish) OVER (own ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) > 100

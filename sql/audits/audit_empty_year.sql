-- Years in which a reported table has no fish at any age, between years that have many. They were more likely not monitored.
-- And zeros in the year before a table's first fish, which are taken as unknown though their brood has spawners.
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
UNION ALL
SELECT
    'warning', stock, year,
    'The return is zero at every age, in the year before the table''s first fish. That is taken for no data, so its broods are '
    || 'incomplete. If the zeros are real, give those broods their totals, in a column headed recruits.',
    sources_of(load_id, sheet, line)
FROM (SELECT *, min(year) FILTER (WHERE fish > 0) OVER (PARTITION BY stock, load_id) AS first_year FROM reported_return_cell) AS cell
SEMI JOIN (SELECT load_id, stock, year AS brood_year FROM reported_estimate WHERE quantity = 'spawners' AND fish > 0) AS spawned
    ON (spawned.load_id, spawned.stock, spawned.brood_year) = (cell.load_id, cell.stock, year - total_age)
WHERE year = first_year - 1 AND reported_fish = 0 AND fish IS NULL
GROUP BY stock, year

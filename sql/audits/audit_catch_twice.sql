-- A year's catch that is given both whole and by period; and two fisheries with the same catches, which may be one.
-- Catches are the same if three or more agree, or two that are not round hundreds; and they are most of those that could.
-- Codes: same-catches-in-two-fisheries, periods-replace-annual-catch, annual-catch-replaces-periods, annual-catch-added-to-periods
WITH yearly AS (
    SELECT fishery, species, stock, year, sum(fish) AS fish, min(source_row(load_id, sheet, line)) AS source
    FROM counted_catch
    GROUP BY ALL
    HAVING sum(fish) > 0
),

alike AS (
    SELECT
        one.fishery, two.fishery AS other, list_sort(list(DISTINCT one.year)) AS years,
        count(*) FILTER (WHERE one.fish >= 100 AND one.fish % 100 <> 0) AS telling,
        count(DISTINCT one.fish) AS figures, list(one.source) || list(two.source) AS sources
    FROM yearly AS one
    INNER JOIN yearly AS two
        ON
            two.year = one.year AND round(two.fish) = round(one.fish) AND one.fishery < two.fishery
            AND coalesce(two.species = one.species, true) AND coalesce(two.stock = one.stock, true)
    WHERE one.fish >= 20
    GROUP BY ALL
),

spans AS (
    SELECT fishery, list(DISTINCT year) AS held FROM yearly GROUP BY fishery
)

SELECT 'warning' AS severity, alike.fishery AS subject, years[1] AS year, 'same-catches-in-two-fisheries' AS code, other, years, sources
FROM alike
INNER JOIN spans AS one ON one.fishery = alike.fishery
INNER JOIN spans AS two ON two.fishery = other
WHERE (figures >= 3 OR telling >= 2) AND len(years) > 0.5 * len(list_intersect(one.held, two.held))
UNION ALL BY NAME
SELECT
    CASE WHEN used <> 'both' AND abs(annual - periods) > 0.05 * annual THEN 'error' ELSE 'warning' END AS severity,
    fishery AS subject, year,
    CASE used
        WHEN 'periods' THEN 'periods-replace-annual-catch'
        WHEN 'annual' THEN 'annual-catch-replaces-periods'
        ELSE 'annual-catch-added-to-periods'
    END AS code,
    coalesce(stock, species) AS stock_or_species, annual, periods, flatten(list(sources)) AS sources
FROM catch_review
WHERE used <> 'both' OR annual >= periods / 2
GROUP BY fishery, species, stock, year, annual, periods, used

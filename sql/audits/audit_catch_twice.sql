-- A year's catch that is given both whole and by period; and two fisheries with the same catches, which may be one.
-- Catches are the same if three or more agree, or two that are not round hundreds; and they are most of those that could.
WITH yearly AS (
    SELECT fishery, species, stock, year, sum(fish) AS fish, min(source_row(load_id, sheet, line)) AS source
    FROM counted_catch
    GROUP BY ALL
    HAVING sum(fish) > 0
),

alike AS (
    SELECT
        one.fishery, two.fishery AS other, min(one.year) AS year, count(DISTINCT one.year) AS years,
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

spans AS (SELECT fishery, list(DISTINCT year) AS held FROM yearly GROUP BY fishery)

SELECT
    'warning' AS severity,
    alike.fishery AS subject,
    year,
    format(
        'It has the same catches as {} in {} year(s), and both are counted. If they are one fishery, undo one of the loads.',
        other, years
    ) AS finding,
    sources
FROM alike
INNER JOIN spans AS one ON one.fishery = alike.fishery
INNER JOIN spans AS two ON two.fishery = other
WHERE (figures >= 3 OR telling >= 2) AND years > 0.5 * len(list_intersect(one.held, two.held))
UNION ALL
SELECT
    CASE WHEN used <> 'both' AND abs(annual - periods) > 0.05 * annual THEN 'error' ELSE 'warning' END,
    fishery,
    year,
    format(
        'The catch{} is given for the whole year, {}, and by period, {}. ', coalesce(' of ' || coalesce(stock, species), ''),
        fish_text(annual), fish_text(periods)
    ) || CASE used
        WHEN 'periods' THEN 'The periods are used, and the annual figure is not.'
        WHEN 'annual' THEN 'A period is blank, so the annual figure is used.'
        ELSE 'They are taken to be different fish, and are added.'
    END,
    flatten(list(sources))
FROM catch_review
WHERE used <> 'both' OR annual >= periods / 2
GROUP BY fishery, species, stock, year, annual, periods, used

-- A stock's catch that was loaded with its spawners by area, and again under another fishery's name.
WITH by_load AS (
    SELECT
        stock, year, load_id, sheet, fishery, sum(fish) AS fish, sources_of(load_id, sheet, line) AS sources,
        fishery = stock || ' terminal' AS is_unnamed
    FROM counted_catch
    WHERE (stock, year) IN (SELECT (stock, year) FROM area_escapement)
    GROUP BY stock, year, load_id, sheet, fishery
)

SELECT
    'warning' AS severity,
    stock AS subject,
    year,
    format('Its terminal catch by area ({}) and its catch in {} ({}) are added together. If they are the same fish, load only one.',
        fish_text(areas.fish), other.fishery, fish_text(other.fish)) AS finding,
    areas.sources || other.sources AS sources
FROM by_load AS areas
INNER JOIN by_load AS other USING (stock, year)
WHERE areas.is_unnamed AND NOT other.is_unnamed AND other.fish > 0

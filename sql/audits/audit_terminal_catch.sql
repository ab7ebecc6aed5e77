-- A stock's catch that was loaded with its spawners by area, and again under another fishery's name.
-- Codes: terminal-catch-loaded-twice
WITH by_load AS (
    SELECT
        stock, year, load_id, sheet, fishery, sum(fish) AS fish, sources_of(load_id, sheet, line) AS sources,
        fishery = stock || ' terminal' AS is_unnamed
    FROM counted_catch
    WHERE (stock, year) IN (SELECT (stock, year) FROM area_escapement)
    GROUP BY stock, year, load_id, sheet, fishery
)

SELECT
    'warning' AS severity, stock AS subject, year, 'terminal-catch-loaded-twice' AS code,
    areas.fish AS by_area, other.fishery, other.fish AS in_fishery,
    areas.sources || other.sources AS sources
FROM by_load AS areas
INNER JOIN by_load AS other USING (stock, year)
WHERE areas.is_unnamed AND NOT other.is_unnamed AND other.fish > 0

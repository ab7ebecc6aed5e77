-- The cells of reported brood and return tables, with the zeros that cannot be true made unknown.
-- A zero in a year before the first fish of its table, or after the last, stands for "no data". But one in the year just
-- before the first is a zero if its brood has spawners, and a printed total that its ages add up to.
-- Key: load_id, stock, year, age
-- Separate for each: stock
WITH whole_brood AS (
    SELECT DISTINCT load_id, coalesce(sheet, '') AS in_sheet, line
    FROM printed_total
    WHERE heading = 'recruits' AND printed > 0 AND abs(printed - summed) <= 0.5 * parts
),

cell AS (
    SELECT *, year - total_age AS brood_year, coalesce(sheet, '') AS in_sheet FROM reported_return
),

with_spawners AS (
    SELECT DISTINCT load_id, stock, year AS brood_year FROM reported_estimate WHERE quantity = 'spawners' AND fish > 0
)

SELECT
    stock,
    year,
    age,
    total_age,
    CASE
        WHEN year BETWEEN min(year) FILTER (WHERE fish > 0) OVER source
            AND max(year) FILTER (WHERE fish > 0) OVER source
            THEN fish
        WHEN year = min(year) FILTER (WHERE fish > 0) OVER source - 1 AND whole_brood.line IS NOT NULL
            AND with_spawners.stock IS NOT NULL THEN fish
    END AS fish,
    fish AS reported_fish,  -- The figure as it was reported.
    load_id,
    sheet,
    line
FROM cell
LEFT JOIN whole_brood USING (load_id, in_sheet, line)
LEFT JOIN with_spawners USING (load_id, stock, brood_year)
WINDOW source AS (PARTITION BY stock, load_id)

--: @key stock, year, age
--: reported <- reported_return.fish by source, stock, year, age
--: fish if fish IS NULL AND reported_fish = 0
--:   "Unknown: a zero before the first fish of its table, or after the last, stands for no data."
--:   from reported
--: fish = reported

-- The cells of reported brood and return tables, with the zeros that cannot be true made unknown.
-- A zero in a year before the first fish of its table, or after the last, stands for "no data".
-- Key: load_id, stock, year, age
-- Separate for each: stock
SELECT
    --: @key stock, year, age
    stock,
    year,
    age,
    total_age,
    --: fish if fish IS NULL AND reported_fish = 0
    --:   "Unknown: a zero before the first fish of its table, or after the last, stands for no data."
    --:   reported <- reported_return.fish by source, stock, year, age
    --: fish = reported
    --:   reported <- reported_return.fish by source, stock, year, age
    CASE
        WHEN year BETWEEN min(year) FILTER (WHERE fish > 0) OVER source
            AND max(year) FILTER (WHERE fish > 0) OVER source
            THEN fish
    END AS fish,
    fish AS reported_fish,  -- The figure as it was reported.
    load_id,
    sheet,
    line
FROM reported_return
WINDOW source AS (PARTITION BY stock, load_id)

-- The one reported figure that is used for each stock, year and quantity.
-- A known figure comes before a blank; then the later load, the better quality rank, and the larger figure.
-- Spawners given by area count as one figure, their sum.
-- Key: stock, year, quantity
-- Separate for each: stock
WITH by_area AS (
    --: by_area.spawners = reported
    --:   reported <- area_escapement.spawners by source, stock, year, area
    SELECT * FROM area_escapement
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, name_key(area))
),

reported AS (
    SELECT stock, year, quantity, fish, se, method, quality, load_id, sheet, line FROM reported_estimate
    UNION ALL
    SELECT
        stock, year, 'spawners', strict_sum(spawners), NULL, 'sum of areas', NULL, max(load_id),
        first(sheet ORDER BY load_id DESC, sheet, line), first(line ORDER BY load_id DESC, sheet, line)
    FROM by_area
    GROUP BY stock, year
)

SELECT
    stock,
    year,  -- Year of the run; for recruits and smolts, the brood year.
    quantity,  -- escapement, spawners, catch, run, recruits or smolts.
    --: fish = max(reported) given reported
    --:   reported <- reported_estimate.fish by source, stock, year, quantity, fish, method
    --: fish = sum(area)
    --:   "The spawners of each area."
    --:   area <- /by_area.spawners by stock, year
    fish,
    --: se = max(reported)
    --:   reported <- reported_estimate.se by source, stock, year, quantity, fish, se, method
    se,
    method,  -- How the source says the figure was made.
    load_id,
    sheet,
    line
FROM reported
QUALIFY row_number() OVER (
    PARTITION BY stock, year, quantity
    ORDER BY fish IS NULL, load_id DESC, quality NULLS LAST, fish DESC, se NULLS LAST
) = 1

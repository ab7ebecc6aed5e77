-- The one reported figure that is used for each stock, year and quantity.
-- A known figure comes before a blank; then the later load, the better quality rank, and the larger figure.
-- Spawners given by area count as one figure, their sum; so do the parts of a record, by origin and maturity.
-- Key: stock, year, quantity
-- Separate for each: stock
WITH by_area AS (
    --: by_area.spawners = reported
    --:   reported <- area_escapement.spawners by source, stock, year, area
    SELECT * FROM area_escapement
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, name_key(area))
),

reported AS (
    SELECT
        stock, year, quantity, strict_sum(fish) AS fish, sqrt(strict_sum(se * se)) AS se, min(method) AS method,
        min(quality) AS quality, load_id, min(sheet) AS sheet, min(line) AS line, record,
        count(*) > 1 AS has_parts, sum(fish) FILTER (WHERE maturity = 'jack') AS jacks
    FROM reported_estimate
    GROUP BY stock, year, quantity, load_id, record, CASE WHEN origin IS NULL AND maturity IS NULL THEN (sheet, line, fish) END
    UNION ALL
    SELECT
        stock, year, 'spawners', strict_sum(spawners), NULL, 'sum of areas', NULL, max(load_id),
        first(sheet ORDER BY load_id DESC, sheet, line), first(line ORDER BY load_id DESC, sheet, line), NULL, false, NULL
    FROM by_area
    GROUP BY stock, year
)

SELECT
    --: @shows has_parts
    stock,
    year,  -- Year of the run; for recruits and smolts, the brood year.
    quantity,  -- escapement, spawners, catch, run, recruits or smolts.
    --: fish = sum(part) if has_parts
    --:   part <- reported_estimate.fish by stock, year, quantity, load_id, record
    --: fish = max(reported) given reported
    --:   reported <- reported_estimate.fish by source, stock, year, quantity, fish, method
    --: fish = sum(area)
    --:   "The spawners of each area."
    --:   area <- /by_area.spawners by stock, year
    fish,
    --: se = sqrt(sum(part ** 2)) if has_parts
    --:   part <- reported_estimate.se by stock, year, quantity, load_id, record
    --: se = max(reported)
    --:   reported <- reported_estimate.se by source, stock, year, quantity, fish, se, method
    se,
    method,  -- How the source says the figure was made.
    load_id,
    sheet,
    line,
    record,  -- The source's identifier, where it holds several estimates for a year.
    --: jacks = sum(part)
    --:   part <- reported_estimate.fish by stock, year, quantity, load_id, record, maturity='jack' where that.fish IS NOT NULL
    coalesce(jacks, 0) AS jacks  -- Those of the fish that are marked as jacks.
FROM reported
QUALIFY row_number() OVER (
    PARTITION BY stock, year, quantity
    ORDER BY fish IS NULL, load_id DESC, quality NULLS LAST, fish DESC, se NULLS LAST
) = 1

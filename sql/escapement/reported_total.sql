-- The one reported figure that is used for each stock, year and quantity.
-- A known figure comes before a blank; then the later load, the better quality rank, and the larger figure.
-- Spawners given by area count as one figure, their sum; so do the parts of a record, by origin and maturity.
-- Key: stock, year, quantity
-- Separate for each: stock
WITH by_area AS (
    SELECT * FROM area_escapement
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, name_key(area))
),

reported AS (
    SELECT stock, year, quantity, fish, se, method, quality, load_id, sheet, line, record, false AS has_parts, NULL AS jacks
    FROM (SELECT *, coalesce(record, '') AS of_record FROM reported_estimate) AS whole
    ANTI JOIN (SELECT stock, year, quantity, load_id, coalesce(record, '') AS of_record FROM estimate_part) AS part
        USING (stock, year, quantity, load_id, of_record)
    WHERE origin IS NULL AND maturity IS NULL
    UNION ALL
    SELECT
        stock, year, quantity, strict_sum(fish), sqrt(strict_sum(se * se)), min(method), min(quality), max(load_id),
        first(sheet ORDER BY load_id DESC, sheet, line), first(line ORDER BY load_id DESC, sheet, line), record, true,
        sum(fish) FILTER (WHERE maturity = 'jack')
    FROM estimate_part
    GROUP BY stock, year, quantity, record
    UNION ALL
    SELECT
        stock, year, 'spawners', strict_sum(spawners), NULL, 'sum of areas', NULL, max(load_id),
        first(sheet ORDER BY load_id DESC, sheet, line), first(line ORDER BY load_id DESC, sheet, line), NULL, false, NULL
    FROM by_area
    GROUP BY stock, year
)

SELECT
    stock,
    year,  -- Year of the run; for recruits and smolts, the brood year.
    quantity,  -- escapement, spawners, catch, run, recruits or smolts.
    fish,
    se,
    method,  -- How the source says the figure was made.
    load_id,
    sheet,
    line,
    record,  -- The source's identifier, where it holds several estimates for a year.
    coalesce(jacks, 0) AS jacks,  -- Those of the fish that are marked as jacks.
    has_parts  -- True if it is the sum of rows in the view estimate_part.
FROM reported
QUALIFY row_number() OVER (
    PARTITION BY stock, year, quantity
    ORDER BY fish IS NULL, load_id DESC, quality NULLS LAST, fish DESC, se NULLS LAST
) = 1

--: fish = sum(part) if has_parts
--:   part <- estimate_part.fish by stock, year, quantity, record
--: fish = max(reported) given reported
--:   reported <- reported_estimate.fish by source, stock, year, quantity, fish, method
--: fish = sum(area)
--:   "The spawners of each area."
--:   area <- /by_area.spawners by stock, year
--:
--: se = sqrt(sum(part ** 2)) if has_parts
--:   part <- estimate_part.se by stock, year, quantity, record
--: se = max(reported)
--:   reported <- reported_estimate.se by source, stock, year, quantity, fish, se, method
--:
--: jacks = sum(part)
--:   part <- estimate_part.fish by stock, year, quantity, record, maturity='jack' where that.fish IS NOT NULL
--:       if has_parts
--:
--: by_area.spawners = reported
--:   reported <- area_escapement.spawners by source, stock, year, area

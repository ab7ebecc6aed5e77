-- The rows of the escapements that are reported in parts, by origin or maturity. A later load replaces only the parts
-- that it gives again. A row with neither is one more part, unless it is within 5% of the others' sum: then it is their total.
-- Key: stock, year, quantity, record, origin, maturity
-- Separate for each: stock
WITH given AS (
    SELECT *, coalesce(origin, maturity) IS NOT NULL AS is_part
    FROM reported_estimate
    WINDOW own AS (PARTITION BY stock, year, quantity, record, load_id)
    QUALIFY bool_or(is_part) OVER own
        AND (is_part OR (abs(ratio(fish, sum(fish) FILTER (WHERE is_part) OVER own) - 1) <= 0.05) IS NOT TRUE)
)

SELECT
    stock,
    year,
    quantity,  -- escapement or spawners.
    record,  -- The source's identifier, where it holds several estimates for a year.
    origin,
    maturity,
    fish,
    se,
    hatchery_share,
    method,  -- How the source says the figure was made.
    quality,  -- The source's own rank, 1 being best.
    load_id,
    sheet,
    line
FROM given AS own
WHERE NOT EXISTS (
    FROM reported_estimate AS later
    WHERE
        later.stock = own.stock AND later.year = own.year AND later.quantity = own.quantity AND later.load_id > own.load_id
        AND later.record IS NOT DISTINCT FROM own.record AND (later.fish IS NOT NULL OR own.fish IS NULL)
        AND coalesce(later.origin = own.origin, true) AND coalesce(later.maturity = own.maturity, true)
)

--: fish, se, hatchery_share = reported
--:   reported <- reported_estimate.{column} by source, stock, year, quantity, origin, maturity

-- The one reported figure that is used for each stock, year and quantity.
-- A known figure comes before a blank; then the later load, the better quality rank, and the larger figure.
-- Key: stock, year, quantity
SELECT
    stock,
    year,  -- Year of the run; for recruits and smolts, the brood year.
    quantity,  -- escapement, spawners, catch, run, recruits or smolts.
    fish,
    se,
    method,  -- How the source says the figure was made.
    load_id,
    sheet,
    line
FROM reported_estimate
QUALIFY row_number() OVER (
    PARTITION BY stock, year, quantity
    ORDER BY fish IS NULL, load_id DESC, quality NULLS LAST, fish DESC, se NULLS LAST
) = 1

-- The rows of removal that count: all but those that a later load gives again, for the same purpose, origin and maturity.
-- Restates: removal
-- Separate for each: stock
SELECT *
FROM removal AS own
WHERE NOT EXISTS (
    FROM removal AS later
    WHERE
        later.stock = own.stock AND later.year = own.year AND later.purpose = own.purpose AND later.load_id > own.load_id
        AND coalesce(later.origin = own.origin, true) AND coalesce(later.maturity = own.maturity, true)
)

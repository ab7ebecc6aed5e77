-- The rows of removal that count: for each stock, year and purpose, those of the latest load.
-- Restates: removal
-- Separate for each: stock
SELECT * FROM removal QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, purpose)

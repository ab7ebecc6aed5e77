-- The stocks whose recruits come from mortality rates. Their returns by age are those in the escapement alone.
-- Key: scenario, stock
-- Separate for each: stock
SELECT DISTINCT scenario, stock
FROM assumption_in_force
WHERE name = 'rates_from_stock' AND value IS NOT NULL

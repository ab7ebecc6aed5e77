-- The stocks whose recruits come from mortality rates. Their returns by age are those in the escapement alone.
-- Key: scenario, stock
-- Empty without: rates_from_stock
SELECT DISTINCT scenario, stock
FROM by_scenario.assumption_in_force
WHERE name = 'rates_from_stock' AND value IS NOT NULL

-- Escapements in use whose 90% limits are known to cover too little.
SELECT 'warning' AS severity, stock AS subject, year, limits_warning AS finding, sources
FROM escapement_limit
SEMI JOIN escapement USING (stock, year, method)
LEFT JOIN escapement_source USING (stock, year)
WHERE limits_warning IS NOT NULL

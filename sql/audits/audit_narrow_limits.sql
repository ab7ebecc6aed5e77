-- Escapements in use whose 90% limits are known to cover too little.
-- Codes: tower-interval-too-narrow
SELECT 'warning' AS severity, stock AS subject, year, 'tower-interval-too-narrow' AS code, limits_warning, sources
FROM escapement_limit
SEMI JOIN escapement USING (stock, year, method)
LEFT JOIN escapement_source USING (stock, year)
WHERE limits_warning IS NOT NULL

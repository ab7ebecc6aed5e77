-- The scenarios: base, and each one that an assumption names.
-- Key: scenario
SELECT 'base' AS scenario
UNION
SELECT scenario FROM assumption
UNION
SELECT scenario FROM recovery_rule

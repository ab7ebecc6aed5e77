-- The figures that each kind of composition would start from now.
-- Key: scenario, analysis, species, year, item
SELECT
    scenario,
    'compose tags' AS analysis,  -- The command.
    species,
    year,
    item,  -- What the figure is.
    value  -- The figure, or a checksum of many.
FROM tag_input
UNION ALL
SELECT * FROM scale_input
UNION ALL
SELECT scenario.scenario, 'compose genetics', species, unnest(CASE WHEN year IS NULL THEN years ELSE [year] END), item, value
FROM (SELECT *, list_distinct(list(year) OVER (PARTITION BY species)) AS years FROM genetic_input) AS listed
CROSS JOIN scenario

-- The figures that each kind of composition would start from now.
-- Key: scenario, analysis, species, year, item
-- Empty without: tag_release
SELECT
    scenario,
    'compose tags' AS analysis,  -- The command.
    species,
    year,
    item,  -- What the figure is.
    value  -- The figure, or a checksum of many.
FROM by_scenario.tag_input

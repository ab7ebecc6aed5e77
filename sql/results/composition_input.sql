-- The figures that each kind of composition would start from now.
-- Key: scenario, analysis, species, year, item
-- Empty without: tag_release, tag_recovery, tag_sample, scale_circulus, measured_character, classified_count
SELECT
    scenario,
    'compose tags' AS analysis,  -- The command.
    species,
    year,
    item,  -- What the figure is.
    value  -- The figure, or a checksum of many.
FROM by_scenario.tag_input
UNION ALL
SELECT * FROM by_scenario.scale_input

-- The figures that each reconstruction, stratified estimate or test of a baseline would start from now.
-- Key: scenario, analysis, stock, subject, item
SELECT
    scenario,
    'reconstruct' AS analysis,  -- The command.
    stock,
    'runs' AS subject,  -- Which of its subjects: for marks, the year and stage; for a baseline, the species.
    item,  -- What the figure is.
    figure AS value  -- The figure, or a checksum of many.
FROM (
    SELECT
        scenario, stock,
        unnest([
            format('{} in {} ({}, {})', series, year, kind, class), format('CV of {} in {}', series, year),
            'harvest in ' || year, 'upper harvest in ' || year, format('unsurveyed ratio of {} in {}', series, year)
        ]) AS item,
        unnest([value, cv, harvest, upper_harvest, unsurveyed_ratio]) AS figure
    FROM run_series
    WHERE left_out IS NULL
) AS listed
WHERE figure IS NOT NULL
GROUP BY ALL
UNION ALL
SELECT
    scenario.scenario, 'recapture', stock, year || ' ' || stage,
    coalesce(problem, concat_ws(', ', 'marked in ' || marked_in, 'caught in ' || caught_in)), coalesce(fish, -1)
FROM capture_count
CROSS JOIN scenario
UNION ALL
SELECT scenario.scenario, 'compose baseline', NULL, coalesce(species, ''), item, value
FROM genetic_input
CROSS JOIN scenario
WHERE year IS NULL

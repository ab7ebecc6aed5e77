-- The figures that `compose tags` starts from.
-- Key: scenario, species, year, item
WITH figure AS (
    SELECT scenario.scenario, species, year, 'tags released in ' || fishery AS item, sum(fish) AS value
    FROM dated_tag_release
    CROSS JOIN scenario
    GROUP BY ALL
    UNION ALL
    SELECT
        scenario, species, year,
        unnest(['tags reported', 'exploitation rate', 'reported fraction', 'travel days'])
        || ' of ' || concat_ws(', ', fishery, coalesce(stock, 'recaptures'), name_key(area)),
        unnest([reported, exploitation_rate, reported_fraction, travel_days])
    FROM tag_expansion
    UNION ALL
    SELECT
        scenario, species, year,
        unnest(['tags found', 'fish examined']) || ' of '
            || concat_ws(', ', coalesce(stock, 'recaptures'), name_key(area)),
        unnest([tags_found, examined])
    FROM tags_in_catch
    WHERE is_used
)

SELECT
    scenario,
    species,
    year,
    item,  -- What the figure is.
    value  -- The figure.
FROM figure

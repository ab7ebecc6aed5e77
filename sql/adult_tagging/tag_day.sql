-- The catch, the releases, and the releases that each stock's recoveries came from, by day: for each fishery of
-- release, and for all together. Rows with no date are left out.
-- Key: scenario, species, year, fishery, series, stock, day
WITH dated AS (
    SELECT scenario.scenario, species, year, fishery, 'releases' AS series, NULL AS stock, date, fish
    FROM dated_tag_release
    CROSS JOIN scenario
    UNION ALL
    SELECT scenario.scenario, tagged.species, year, fishery, 'catch', NULL, date, fish
    FROM counted_catch AS catch
    INNER JOIN (SELECT DISTINCT fishery, year, species FROM dated_tag_release) AS tagged USING (fishery, year)
    CROSS JOIN sole_species AS sole
    CROSS JOIN scenario
    WHERE coalesce(catch.species, sole.species) IS NOT DISTINCT FROM coalesce(tagged.species, sole.species)
    UNION ALL
    SELECT scenario, species, year, fishery, 'recovered', stock, release_date, fish
    FROM assigned_recovery
    WHERE fate = 'terminal'
)

SELECT
    scenario,
    species,
    year,
    of_fishery AS fishery,  -- The fishery of release; empty for all together.
    series,  -- catch, releases or recovered.
    stock,  -- For recovered tags, their stock.
    date - make_date(year, 1, 1) + 1 AS day,  -- Day of the year.
    sum(fish) AS fish  -- Fish or tags.
FROM (SELECT *, unnest([fishery, NULL]) AS of_fishery FROM dated WHERE date IS NOT NULL AND fish > 0) AS twice
GROUP BY scenario, species, year, of_fishery, series, stock, date

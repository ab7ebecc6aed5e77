-- The release groups that make up each tagged stock: those that the assumption tag_code names, or else that name the stock.
-- Key: scenario, stock, tag_code
SELECT
    scenario.scenario,
    coalesce(named.stock, release_group.stock) AS stock,
    release_group.tag_code,
    release_group.brood_year,
    release_group.released  -- All fish of the group.
FROM release_group
CROSS JOIN scenario
LEFT JOIN assumption_in_force AS named
    ON
        named.scenario = scenario.scenario AND named.name = 'tag_code' AND upper(named.value) = release_group.tag_code
        AND release_group.brood_year BETWEEN named.first_year AND named.last_year
WHERE coalesce(named.stock, release_group.stock) IS NOT NULL

-- The stocks that a stored hierarchical fit would now pool differently: changed, new, or no longer among them.
-- Key: result_id, stock
WITH pooled AS (
    SELECT result_id, scenario, species, years, excluded
    FROM result
    INNER JOIN result_selection USING (result_id)
    INNER JOIN stock USING (stock)
    WHERE result_id IN (SELECT result_id FROM result_neighbour)
),

-- The results of one group were asked for alike, so its stocks are summed once.
present AS (
    SELECT asked.scenario, asked.species, years, excluded, stock, count(*) AS broods, sum(checksum) AS checksum
    FROM (SELECT DISTINCT scenario, species, years, excluded FROM pooled) AS asked
    INNER JOIN by_scenario.poolable_brood AS brood
        ON brood.scenario = asked.scenario AND brood.species IS NOT DISTINCT FROM asked.species
    WHERE coalesce(list_contains(years, brood_year), true) AND NOT list_contains(excluded, brood_year)
    GROUP BY asked.scenario, asked.species, years, excluded, stock
    HAVING is_poolable(count(*), stddev_pop(spawners))
),

now AS (
    SELECT result_id, stock, broods, checksum
    FROM pooled
    INNER JOIN present
        ON
            present.scenario = pooled.scenario AND present.species IS NOT DISTINCT FROM pooled.species
            AND present.years IS NOT DISTINCT FROM pooled.years AND present.excluded = pooled.excluded
)

SELECT
    result_id,
    stock,
    stored.broods AS broods_then,  -- Its broods that were pooled.
    now.broods AS broods_now  -- Those that would be pooled now.
FROM result_neighbour AS stored
FULL JOIN now USING (result_id, stock)
WHERE coalesce(abs(now.checksum - stored.checksum) > 1e-7, true)

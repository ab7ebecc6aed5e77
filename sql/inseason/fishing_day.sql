-- Each day's catch and effort in the fishery that abundance_from_fishery names. The catch is that of the stock, and the mixed
-- catch of its species. It is unknown on a day that has effort but no catch of any kind on record, and the effort is unknown
-- if it lacks an area that has a catch. A year that has any catch with no date is left out.
-- Key: scenario, stock, year, date
WITH linked_fishery AS (
    SELECT scenario, stock, year, rule, rule['abundance_from_fishery'] AS fishery, species
    FROM yearly_rule
    INNER JOIN stock USING (stock)
    WHERE rule['abundance_from_fishery'] IS NOT NULL
),

recorded AS (
    SELECT fishery, year, date, stock, species, name_key(area) AS area, fish FROM counted_catch AS catch
    UNION ALL BY NAME
    SELECT fishery, year, date FROM fishery_effort ANTI JOIN counted_catch AS catch USING (fishery, year, date)
    WHERE date IS NOT NULL AND effort > 0
),

matched AS (
    SELECT
        scenario, linked_fishery.stock, rule, recorded.* EXCLUDE (stock),
        coalesce(recorded.stock = linked_fishery.stock, recorded.species = linked_fishery.species, true) AS is_own
    FROM linked_fishery
    INNER JOIN recorded USING (fishery, year)
    WINDOW season AS (PARTITION BY scenario, linked_fishery.stock, year)
    QUALIFY bool_or(is_own AND fish IS NOT NULL) OVER season AND bool_and(date IS NOT NULL OR NOT is_own) OVER season
),

caught AS (
    SELECT
        scenario, stock, year, date, fishery, any_value(rule) AS rule,
        CASE WHEN count(DISTINCT species) FILTER (WHERE is_own) < 2 THEN strict_sum(CASE WHEN is_own THEN fish
            ELSE 0 END) END AS catch,
        list(DISTINCT area) FILTER (WHERE is_own AND fish > 0 AND area IS NOT NULL) AS fished_areas
    FROM matched
    WHERE date IS NOT NULL
    GROUP BY scenario, stock, year, date, fishery
),

with_effort AS (
    SELECT caught.*, CASE WHEN coalesce(list_has_all(areas, fished_areas), true) THEN effort END AS effort
    FROM caught
    LEFT JOIN fishery_effort USING (fishery, year, date)
)

SELECT
    scenario,
    stock,
    year,
    date,
    fishery,
    catch,  -- The day's catch.
    effort,  -- The day's effort.
    coalesce(as_number(rule['least_effort']), 0) AS least_effort,  -- The effort that an open day exceeds.
    CASE
        WHEN effort IS NOT NULL THEN effort > least_effort
        WHEN catch = 0 THEN false
        WHEN least_effort = 0 THEN catch > 0
    END AS is_open,  -- True if the effort exceeds that or, where neither is given, if there is a catch.
    rule  -- The assumptions in force.
FROM with_effort

--: @shows (SELECT species FROM stock WHERE stock.stock = with_effort.stock) AS species
--: catch = sum(catch)
--:   catch <- counted_catch.fish by fishery, year, date
--:       where coalesce(that.stock = this.stock, that.species = this.species, true)
--:   under abundance_from_fishery
--: effort = effort
--:   effort <- fishery_effort.effort by fishery, year, date

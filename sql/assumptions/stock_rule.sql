-- The assumptions in force, gathered into one map for each scenario, stock and span of years.
-- Read a value as rule['name'], or with rule_for() where it may be about one fishery or item.
-- Several values in force together are joined by line breaks.
-- Key: scenario, stock, first_year
-- Separate for each: stock
WITH keyed AS (
    SELECT
        scenario,
        stock,
        first_year,
        last_year,
        concat_ws('|', name, fishery, item) AS rule_key,
        array_to_string(list_sort(list(value)), chr(10)) AS value
    FROM assumption_in_force
    GROUP BY ALL
)

SELECT
    scenario,
    stock,
    first_year,
    last_year,
    map(list(rule_key), list(nullif(value, ''))) AS rule  -- Each assumption's name, with its fishery or item, and its value.
FROM keyed
GROUP BY scenario, stock, first_year, last_year

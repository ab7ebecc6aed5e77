-- The assumptions of the given names, gathered into one map for each scenario, stock and year.
-- Read a value as rule['name'], or with rule_for() where it may be about one fishery or item.
CREATE MACRO rules(names) AS TABLE
SELECT
    scenario,
    stock,
    year,
    map(list(concat_ws('|', name, fishery, item)), list(value)) AS rule
FROM assumed(names)
GROUP BY scenario, stock, year

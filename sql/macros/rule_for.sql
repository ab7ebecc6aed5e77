-- From a map of stock_rule: the assumption about this fishery or item, or else the general one.
CREATE MACRO rule_for(rule_map, rule_name, about) AS
CASE
    WHEN map_contains(rule_map, rule_name || '|' || about) THEN rule_map[rule_name || '|' || about]
    ELSE rule_map[rule_name]
END

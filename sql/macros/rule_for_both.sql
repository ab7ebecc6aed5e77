-- From a map of stock_rule: the assumption about this fishery and item, else the fishery, else the item, else all.
CREATE MACRO rule_for_both(rule_map, rule_name, of_fishery, of_item) AS
CASE
    WHEN map_contains(rule_map, rule_name || '|' || of_fishery || '|' || of_item)
        THEN rule_map[rule_name || '|' || of_fishery || '|' || of_item]
    WHEN map_contains(rule_map, rule_name || '|' || of_fishery) THEN rule_map[rule_name || '|' || of_fishery]
    ELSE rule_for(rule_map, rule_name, of_item)
END

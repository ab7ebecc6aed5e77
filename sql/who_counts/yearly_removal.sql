-- Each year's broodstock and other fish taken from the river above the counter, apart from catches.
-- Key: scenario, stock, year
-- Separate for each: stock
SELECT
    scenario,
    stock,
    year,
    strict_sum(fish) AS fish
FROM counted_removal
CROSS JOIN scenario
LEFT JOIN yearly_rule USING (scenario, stock, year)
WHERE maturity IS DISTINCT FROM 'jack' OR rule['count_jacks'] IS DISTINCT FROM 'no'
GROUP BY scenario, stock, year

--: @shows bool_or(rule['count_jacks'] = 'no') IS TRUE AS is_adults_only
--: fish = sum(removed)
--:   "Broodstock and other removals."
--:   removed <- counted_removal.fish where NOT (this.is_adults_only AND that.maturity IS NOT DISTINCT FROM 'jack')
--:   under count_jacks

-- The recovery rules of each scenario. For one species, area and span of years, the scenario's own rules replace
-- base's, and a later load's replace an earlier's.
-- Key: scenario, load_id, sheet, line
SELECT
    scenario.scenario,
    coalesce(rule.species, stock.species) AS species,
    area,  -- The area of recovery; * stands for any text.
    first_year,
    last_year,
    first_day,  -- First day covered, as month-day; empty for no limit.
    last_day,  -- Last day covered, as month-day; empty for no limit.
    rule.stock,  -- The stock; empty for recaptures in a fishery of release.
    kind,  -- fishery or recaptured.
    proportion,  -- The share of such recoveries that the rule takes.
    rule.note,  -- Why, or on whose authority.
    load_id,
    sheet,
    line
FROM recovery_rule AS rule
INNER JOIN scenario ON rule.scenario IN ('base', scenario.scenario)
LEFT JOIN stock ON stock.stock = rule.stock
QUALIFY rank() OVER (
    PARTITION BY scenario.scenario, coalesce(rule.species, stock.species), name_key(area), first_year, last_year
    ORDER BY rule.scenario = 'base', load_id DESC
) = 1

-- Stock shares that were estimated from a fishery's own fish. For each period and age, reported shares come before
-- stored compositions, and a later composition before an earlier, unless composition_method names the source.
-- Key: scenario, fishery, species, year, period, age, stock
SELECT
    candidate.scenario,
    fishery,
    species,
    year,
    period,  -- The period it holds for; empty for the whole year.
    age,  -- The age it holds for; empty for all ages.
    candidate.stock,
    proportion,
    se,  -- Standard error of the share.
    lower,
    upper,
    level,
    method,
    errors,
    result_id  -- The stored composition; empty for a reported share.
FROM offered_share AS candidate
LEFT JOIN (SELECT scenario, year, rule FROM yearly_rule WHERE stock IS NULL) AS rules USING (scenario, year)
WHERE source = coalesce(rule_for(rules.rule, 'composition_method', fishery), source)
QUALIFY rank() OVER (
    PARTITION BY candidate.scenario, fishery, species, year, name_key(period), age
    ORDER BY result_id DESC NULLS FIRST
) = 1

--: @shows given_species
--:
--: proportion = share if (scenario, result_id) IN (SELECT (scenario, result_id) FROM by_scenario.stale_share)
--:   Warning: A stored composition is stale in this scenario: it was estimated from other inputs.
--:       Run `salmon-wh compose` again.
--:   share <- result_share.proportion by result_id, fishery, period, age, method, stock
--:   under composition_method by stock=NULL, fishery
--: proportion = share
--:   share <- reported_share.proportion by fishery, species=given_species, year, period, age, stock
--:       if result_id IS NULL
--:   share <- result_share.proportion by result_id, fishery, period, age, method, stock
--:   under composition_method by stock=NULL, fishery

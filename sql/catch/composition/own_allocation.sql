-- The strata that are split directly or by age ratios. What the shares leave goes to a row with no stock.
-- Key: scenario, fishery, species, year, period, age, stock
SELECT
    scenario,
    fishery,
    species,
    year,
    period,
    age,  -- The age; empty for all ages.
    stock,  -- The stock; empty for fish of no named stock.
    fish,
    method,
    is_filled,  -- True if the shares were not sampled from this stratum.
    errors,
    matched_species  -- The species whose shares it takes.
FROM direct_allocation
UNION ALL
SELECT
    scenario, fishery, species, year, period, age, NULL, any_value(stratum_fish) - sum(fish), 'no named stock', false,
    any_value(stratum_errors) || scaled_errors(summed_errors(errors), -1), any_value(matched_species)
FROM direct_allocation
GROUP BY scenario, fishery, species, year, period, age
HAVING sum(fish) < 0.999999 * any_value(stratum_fish)
UNION ALL
SELECT
    stratum.scenario, stratum.fishery, stratum.species, stratum.year, stratum.period, stratum.age, share.stock,
    stratum.fish * share.proportion, 'age ratios', true,
    scaled_errors(stratum.errors, share.proportion) || scaled_errors(share.errors, stratum.fish),
        stratum.matched_species
FROM catch_stratum AS stratum
INNER JOIN age_ratio_share AS share
    ON
        share.scenario = stratum.scenario AND share.fishery = stratum.fishery AND share.year = stratum.year
        AND share.species IS NOT DISTINCT FROM stratum.species AND share.age = stratum.age

--: fish = catch - sum(named) if stock IS NULL
--:   "The fish that the shares leave to no named stock."
--:   catch <- catch_stratum.fish; named <- direct_allocation.fish by fishery, species, year, period, age
--: fish = direct given direct
--:   direct <- direct_allocation.fish
--: fish = catch * stock_share
--:   catch <- catch_stratum.fish; stock_share <- age_ratio_share.proportion

-- The mixed catches that estimated shares are to split, by period. Where the shares are by age, so is the catch:
-- as reported, or by the age samples of its period, of the period it borrows from, or of its year.
-- Key: scenario, fishery, species, year, period, age
WITH caught AS (
    SELECT
        fishery,
        catch.species,
        coalesce(catch.species, sole.species) AS matched_species,
        year,
        min(period) AS period,
        age,
        strict_sum(fish) AS fish
    FROM counted_catch AS catch
    CROSS JOIN sole_species AS sole
    WHERE stock IS NULL
    GROUP BY fishery, catch.species, sole.species, year, name_key(catch.period), age
),

with_lender AS (
    SELECT
        scenario.scenario,
        caught.*,
        rules.rule,
        rule_for_both(rule, 'shares_from_fishery', fishery, name_key(period)) AS lender,
        rule_for_both(rule, 'shares_from_period', fishery, name_key(period)) AS lender_period
    FROM caught
    CROSS JOIN scenario
    LEFT JOIN (SELECT scenario, year, rule FROM yearly_rule WHERE stock IS NULL) AS rules USING (scenario, year)
),

estimated AS (
    SELECT scenario, species, year, fishery, count(age) > 0 AS is_by_age FROM estimated_share GROUP BY ALL
),

covered AS (
    SELECT with_lender.*, coalesce(own.is_by_age, lent.is_by_age) AS is_by_age
    FROM with_lender
    LEFT JOIN estimated AS own
        ON
            own.scenario = with_lender.scenario AND own.year = with_lender.year AND own.fishery = with_lender.fishery
            AND own.species IS NOT DISTINCT FROM matched_species
    LEFT JOIN estimated AS lent
        ON
            lent.scenario = with_lender.scenario AND lent.year = with_lender.year AND lent.fishery = lender
            AND lent.species IS NOT DISTINCT FROM matched_species
    QUALIFY count(coalesce(own.fishery, lent.fishery)) OVER (
        PARTITION BY with_lender.scenario, with_lender.fishery, with_lender.species, with_lender.year
    ) > 0
),

sampled AS (
    SELECT
        *,
        unnest([fishery, CASE WHEN lender_period IS NOT NULL
            THEN coalesce(lender, fishery) END, fishery]) AS aged_fishery,
        unnest([name_key(period), lender_period, NULL]) AS aged_period,
        unnest([1, 2, 3]) AS place
    FROM covered
),

aged AS (
    SELECT
        sampled.* REPLACE (coalesce(sampled.age, ages.age) AS age, fish * coalesce(ages.proportion, 1) AS fish),
        CASE WHEN ages.age IS NULL THEN [] ELSE scaled_errors(ages.errors, sampled.fish) END AS errors
    FROM sampled
    LEFT JOIN period_age_share AS ages
        ON
            ages.scenario = sampled.scenario AND ages.fishery = CASE WHEN is_by_age AND sampled.age IS NULL
                THEN aged_fishery END
            AND ages.species IS NOT DISTINCT FROM matched_species AND ages.year = sampled.year
            AND ages.period IS NOT DISTINCT FROM aged_period
    QUALIFY rank() OVER (
        PARTITION BY sampled.scenario, sampled.fishery, sampled.species, sampled.year, name_key(sampled.period),
            sampled.age
        ORDER BY ages.age IS NULL, place
    ) = 1
)

SELECT
    scenario,
    fishery,
    species,
    year,
    min(period) AS period,
    age,  -- The age; empty for all ages.
    strict_sum(fish) AS fish,
    summed_errors(errors) AS errors,  -- Those of the split by age. The catch's own is added in catch_by_stock.
    any_value(matched_species) AS matched_species,  -- The species whose shares it takes.
    any_value(lender) AS lender,  -- The fishery that shares_from_fishery names.
    any_value(lender_period) AS lender_period,  -- The period that shares_from_period names.
    any_value(rule_for_both(rule, 'shares_by_age_ratio', fishery, age)) AS reference_age  -- The age that shares_by_age_ratio names.
FROM aged
GROUP BY scenario, fishery, species, year, name_key(aged.period), age

--: fish = sum(part)
--:   part <- /aged.fish by fishery, species, year, age
--:       where name_key(that.period) IS NOT DISTINCT FROM name_key(this.period)
--:
--: caught.fish = sum(catch)
--:   catch <- counted_catch.fish by fishery, species, year, age, stock=NULL
--:       where name_key(that.period) IS NOT DISTINCT FROM name_key(this.period)
--:
--: @aged shows sampled.age AS reported_age, ages.age AS sampled_age
--: aged.fish = catch * prod(age_share)
--:   catch <- /caught.fish by fishery, species, year, period, age=reported_age
--:   age_share <- period_age_share.proportion by fishery=aged_fishery, species=matched_species, year,
--:       period=aged_period, age=sampled_age
--:   under shares_from_fishery by stock=NULL, fishery, item=name_key(period) if place = 2
--:   under shares_from_period by stock=NULL, fishery, item=name_key(period) if place > 1

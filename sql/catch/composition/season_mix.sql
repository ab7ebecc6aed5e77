-- The make-up of the season's allocated catch in each fishery that lends it: within each age, and as a whole.
-- Key: scenario, fishery, species, year, of_age, age, stock
WITH lent AS (
    SELECT * FROM own_allocation
    WHERE fishery IN (SELECT value FROM assumption WHERE name = 'shares_from_fishery')
),

part AS (
    SELECT
        scenario, fishery, matched_species AS species, year, age, stock,
        strict_sum(fish) AS fish, summed_errors(errors) AS errors
    FROM lent
    GROUP BY scenario, fishery, matched_species, year, age, stock
),

repeated AS (
    SELECT * REPLACE (merged_errors(errors) AS errors), unnest(list_append(list_distinct([age]), NULL)) AS of_age
    FROM part
),

whole AS (
    SELECT
        scenario, fishery, species, year, of_age, strict_sum(fish) AS whole_fish, summed_errors(errors) AS part_errors
    FROM repeated
    GROUP BY scenario, fishery, species, year, of_age
)

SELECT
    scenario,
    fishery,
    own.species,
    year,
    own.of_age,  -- The age whose catch is the whole; empty for all ages.
    age,
    stock,  -- The stock; empty for fish of no named stock.
    fish / whole_fish AS proportion,
    share_errors(fish, errors, whole_fish, whole_errors) AS errors
FROM repeated AS own
INNER JOIN (SELECT *, merged_errors(part_errors) AS whole_errors FROM whole) AS mix USING (scenario, fishery, year)
WHERE mix.species IS NOT DISTINCT FROM own.species AND mix.of_age IS NOT DISTINCT FROM own.of_age AND whole_fish > 0

--: proportion = sum(stratum) / whole
--:   stratum <- own_allocation.fish by fishery, matched_species=species, year, age, stock
--:   whole <- /whole.whole_fish by fishery, species, year, of_age
--: whole.whole_fish = sum(stratum)
--:   stratum <- own_allocation.fish by fishery, matched_species=species, year
--:       where coalesce(that.age = this.of_age, this.of_age IS NULL)

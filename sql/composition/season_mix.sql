-- The make-up of the season's allocated catch in each fishery that lends it: within each age, and as a whole.
-- Key: scenario, fishery, species, year, of_age, age, stock
-- Empty without: shares_from_fishery
WITH lent AS (
    SELECT * FROM by_scenario.own_allocation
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
        scenario, fishery, species, year, of_age,
        strict_sum(fish) AS whole_fish,
        summed_errors(errors) AS whole_errors,
        list(struct_pack(age, stock, fish, errors)) AS parts
    FROM repeated
    GROUP BY scenario, fishery, species, year, of_age
),

merged AS (
    SELECT * EXCLUDE (parts) REPLACE (merged_errors(whole_errors) AS whole_errors), unnest(parts, max_depth := 2)
    FROM whole
)

SELECT
    scenario,
    fishery,
    species,
    year,
    of_age,  -- The age whose catch is the whole; empty for all ages.
    age,
    stock,  -- The stock; empty for fish of no named stock.
    fish / whole_fish AS proportion,
    share_errors(fish, errors, whole_fish, whole_errors) AS errors
FROM merged
WHERE whole_fish > 0

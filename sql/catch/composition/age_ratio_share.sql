-- Stock shares for an age that has none in a fishery. Each stock's weight is its season's catch at a reference age,
-- times the ratio of the two ages in its escapement. The errors are those of that catch and of the escapement's samples.
-- Method: Merritt, Wilcock and Brannian 1987, equations 7 to 9.
-- Key: scenario, fishery, species, year, age, stock
WITH direct AS (
    SELECT scenario, fishery, species, year, age, stock, strict_sum(fish) AS fish, summed_errors(errors) AS errors
    FROM direct_allocation
    GROUP BY scenario, fishery, species, year, age, stock
),

wanted AS (
    SELECT DISTINCT scenario, fishery, species, year, age, reference_age
    FROM catch_stratum AS stratum
    WHERE age IS NOT NULL AND NOT EXISTS (
        SELECT 1 FROM direct
        WHERE (direct.scenario, direct.fishery, direct.year, direct.age) = (stratum.scenario, stratum.fishery,
            stratum.year, stratum.age)
            AND direct.species IS NOT DISTINCT FROM stratum.species
    )
),

-- In a ratio, the counts of two ages in a sample may be taken as independent Poisson counts.
spawned AS (
    SELECT
        scenario, stock, year, age, proportion,
        CASE WHEN se IS NOT NULL THEN [{
            'source': concat_ws('|', 'escapement ages', stock, year, age),
            'size': coalesce(ratio(se, sqrt(abs(1 - proportion))), 0)
        }] END AS errors
    FROM (
        SELECT *, 1 AS place FROM age_composition WHERE fishery IS NULL
        UNION ALL BY NAME
        SELECT *, 2 AS place FROM pooled_ages
    ) AS sampled
    QUALIFY place = min(place) OVER (PARTITION BY scenario, stock, year)
),

weighted AS (
    SELECT
        wanted.*,
        direct.stock,
        CASE WHEN direct.fish = 0 THEN 0 ELSE ratio(coalesce(own.proportion, 0), reference.proportion) END AS age_ratio,
        direct.fish * age_ratio AS weight,
        CASE WHEN weight = 0 THEN [] ELSE
            scaled_errors(direct.errors, age_ratio)
            || scaled_errors(share_errors(own.proportion, own.errors, reference.proportion, reference.errors),
                direct.fish)
        END AS errors
    FROM wanted
    INNER JOIN direct
        ON
            direct.scenario = wanted.scenario AND direct.fishery = wanted.fishery AND direct.year = wanted.year
            AND direct.species IS NOT DISTINCT FROM wanted.species AND direct.age = wanted.reference_age
    LEFT JOIN spawned AS own
        ON own.scenario = wanted.scenario AND own.stock = direct.stock AND own.year = wanted.year
            AND own.age = wanted.age
    LEFT JOIN spawned AS reference
        ON
            reference.scenario = wanted.scenario AND reference.stock = direct.stock AND reference.year = wanted.year
            AND reference.age = wanted.reference_age
),

whole AS (
    SELECT
        scenario, fishery, species, year, age,
        strict_sum(weight) AS whole_weight,
        summed_errors(errors) AS whole_errors
    FROM weighted
    GROUP BY scenario, fishery, species, year, age
)

SELECT
    scenario,
    fishery,
    weighted.species,
    year,
    age,
    stock,
    reference_age,  -- The age whose catch by stock is known.
    age_ratio,  -- The stock's spawners of this age for each of the reference age.
    weight / whole_weight AS proportion,
    merged_errors(share_errors(weight, errors, whole_weight, whole_errors)) AS errors
FROM weighted
INNER JOIN whole USING (scenario, fishery, year, age)
WHERE whole.species IS NOT DISTINCT FROM weighted.species AND whole_weight > 0

--: reference_catch <- /direct.fish by fishery, species, year, age=reference_age, stock
--:
--: proportion = weight / sum(each_stock)
--:   "This age has no shares of its own. Each stock is weighted by its catch at another age, and its spawners' ages."
--:   weight <- /weighted.weight; each_stock <- /weighted.weight by fishery, species, year, age
--:   under shares_by_age_ratio by stock=NULL, fishery, item=age
--:
--: direct.fish = sum(stratum)
--:   stratum <- direct_allocation.fish
--:
--: @spawned key stock, year, age
--: spawned.proportion = share given share
--:   share <- age_composition.proportion by stock, fishery=NULL, year, age
--: spawned.proportion = share
--:   share <- pooled_ages.proportion
--:
--: weighted.weight = reference_catch * at_age / at_reference_age given at_age
--:   at_age <- /spawned.proportion by stock, year, age if age_ratio IS DISTINCT FROM 0
--:   at_reference_age <- /spawned.proportion by stock, year, age=reference_age
--: weighted.weight
--:   "The stock has no catch at the reference age, or its spawners' samples have no fish of this age."
--:   from reference_catch
--:   spawners_age <- /spawned.proportion by stock, year

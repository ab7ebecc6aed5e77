-- Each mixed catch that is split by estimated shares, by period, age and stock. The rows of a stratum sum to its catch.
-- A stratum with no shares of its own is split as its lender's season was: at its own age if the lender has that.
-- Standard errors are by the delta method, and take the catch as exact.
-- Method: Merritt, Wilcock and Brannian 1987.
-- Key: scenario, fishery, species, year, period, age, stock
WITH unsampled AS (
    SELECT stratum.*
    FROM catch_stratum AS stratum
    ANTI JOIN own_allocation AS own
        ON
            own.scenario = stratum.scenario AND own.fishery = stratum.fishery AND own.year = stratum.year
            AND own.species IS NOT DISTINCT FROM stratum.species AND own.period IS NOT DISTINCT FROM stratum.period
            AND own.age IS NOT DISTINCT FROM stratum.age
    WHERE fish IS DISTINCT FROM 0
),

borrowed AS (
    SELECT
        stratum.scenario,
        stratum.fishery,
        stratum.species,
        stratum.year,
        stratum.period,
        coalesce(stratum.age, mix.age) AS age,
        mix.stock,
        stratum.fish * coalesce(mix.proportion, 1) AS fish,
        coalesce('as ' || mix.fishery, 'not allocated') AS method,
        mix.fishery IS NOT NULL AS is_filled,
        scaled_errors(stratum.errors, mix.proportion) || scaled_errors(mix.errors, stratum.fish) AS errors
    FROM unsampled AS stratum
    LEFT JOIN season_mix AS mix
        ON
            mix.scenario = stratum.scenario AND mix.fishery = stratum.lender AND mix.year = stratum.year
            AND mix.species IS NOT DISTINCT FROM stratum.matched_species AND (mix.of_age IS NULL
                OR mix.of_age = stratum.age)
    QUALIFY rank() OVER (
        PARTITION BY stratum.scenario, stratum.fishery, stratum.species, stratum.year, stratum.period, stratum.age
        ORDER BY mix.of_age IS NULL
    ) = 1
),

stratum_catch AS (
    SELECT
        scenario, fishery, species, year, period, age, stock,
        strict_sum(fish) AS fish, min(method) AS method, bool_or(is_filled) AS is_filled,
            summed_errors(errors) AS errors
    FROM (SELECT * FROM own_allocation UNION ALL BY NAME SELECT * FROM borrowed) AS both_kinds
    GROUP BY scenario, fishery, species, year, period, age, stock
),

merged AS (
    SELECT * REPLACE (merged_errors(errors) AS errors) FROM stratum_catch
)

SELECT
    scenario,
    fishery,
    species,
    year,
    period,
    age,  -- The age; empty for all ages.
    stock,  -- The stock; empty for fish that are not allocated, or of no named stock.
    fish,
    standard_error(errors) AS se,
    method,
    is_filled,  -- True if the shares were not sampled from this stratum.
    errors
FROM merged

--: catch <- catch_stratum.fish by fishery, species, year, period, age=stratum_age
--:
--: fish = sum(own) + sum(borrowed)
--:   own <- own_allocation.fish; borrowed <- /borrowed.fish
--:
--: @borrowed shows stratum.age AS stratum_age, stratum.matched_species, mix.fishery AS lender, mix.of_age,
--:       mix.age AS lent_age
--: borrowed.fish = catch if lender IS NULL
--:   "No shares split this stratum."
--:   under shares_from_fishery by stock=NULL, fishery, item=name_key(period)
--: borrowed.fish = catch * share
--:   "Split as another fishery's season was."
--:   share <- season_mix.proportion by fishery=lender, species=matched_species, year, of_age, age=lent_age, stock
--:   under shares_from_fishery by stock=NULL, fishery, item=name_key(period)

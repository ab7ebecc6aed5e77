-- The age composition of each sampled escapement (no fishery) and catch, by year.
-- Each stratum's shares are weighted by its passage or catch. The variance is the sum over strata of
-- weight^2 (1 - n / N) p (1 - p) / (n - 1). Samples that are not stratified are one stratum of unlimited size.
-- A composition reported as shares, or as a whole catch by age, comes before raw samples of the same fish; of two, the later load.
-- Method: Cochran 1977, chapter 5.
-- Key: scenario, stock, fishery, species, year, age
-- Separate for each: stock
WITH catch_all_aged AS (
    SELECT *, max(load_id) OVER season AS last_load
    FROM counted_catch
    WHERE fishery IN (SELECT fishery FROM counted_catch WHERE age IS NOT NULL)
    WINDOW season AS (PARTITION BY stock, fishery, species, year)
    QUALIFY bool_and((age IS NOT NULL AND fish IS NOT NULL) OR fish IS NOT DISTINCT FROM 0) OVER season
),

-- Precedence is -1 for pooled samples, 0 for stratified ones, and the number of its load for what was reported.
unstratified AS (
    SELECT
        stock, fishery, species, year, age, total_age, fish, NULL AS given_size, 'pooled samples' AS method,
        -1 AS precedence
    FROM age_tally
    UNION ALL
    SELECT
        stock, fishery, CASE WHEN stock IS NULL THEN species END, year, age, total_age,
        proportion, sample_size, 'reported', load_id
    FROM reported_age_share
    UNION ALL
    SELECT
        stock, fishery, CASE WHEN stock IS NULL THEN species END, year, age, total_age_of(age),
        sum(fish), NULL, 'reported', any_value(last_load)
    FROM catch_all_aged
    GROUP BY stock, fishery, species, year, age
),

aged AS (
    SELECT scenario.scenario, unstratified.*, 1 AS stratum
    FROM unstratified
    CROSS JOIN scenario
    WHERE age IS NOT NULL AND fish > 0
    UNION ALL BY NAME
    SELECT
        scenario, stock, fishery, species, year, method, stratum, stratum_fish, age, total_age, sum(fish) AS fish,
        0 AS precedence
    FROM stratum_tally
    WHERE age IS NOT NULL AND fish > 0
    GROUP BY ALL
),

stratum_in_use AS (
    SELECT
        scenario, stock, fishery, species, year, precedence, stratum,
        any_value(method) AS method,
        any_value(stratum_fish) AS stratum_fish,
        sum(fish) AS total,
        CASE WHEN precedence > 0 THEN max(given_size) ELSE total END AS n
    FROM aged
    GROUP BY scenario, stock, fishery, species, year, precedence, stratum
    QUALIFY precedence = max(precedence) OVER (PARTITION BY scenario, stock, fishery, species, year)
),

weighted AS (
    SELECT
        *,
        coalesce(ratio(stratum_fish, sum(stratum_fish) OVER sample), 1) AS weight,
        CASE WHEN n > 1 THEN weight * weight * unsampled_share(n, stratum_fish) / (n - 1) END AS variance_factor,
        sum(n) OVER sample AS sample_size
    FROM stratum_in_use
    WINDOW sample AS (PARTITION BY scenario, stock, fishery, species, year)
),

share AS (
    SELECT
        own.*, age, total_age, fish,
        sum(fish) OVER (PARTITION BY scenario, own.stock, own.fishery, own.species, year, stratum, total_age)
            AS total_age_fish
    FROM weighted AS own
    INNER JOIN aged USING (scenario, year, precedence, stratum)
    WHERE
        aged.stock IS NOT DISTINCT FROM own.stock AND aged.fishery IS NOT DISTINCT FROM own.fishery
        AND aged.species IS NOT DISTINCT FROM own.species
)

SELECT
    scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    age,
    total_age,
    sum(weight * fish / total) AS proportion,
    sqrt(strict_sum(variance_factor * fish / total * abs(1 - fish / total))) AS se,
    any_value(sample_size) AS sample_size,
    any_value(method) AS method,
    strict_sum(variance_factor * fish / total * (1 - total_age_fish / total))
        AS total_age_covariance  -- Covariance of this share with the share of all ages of the same total age.
FROM share
GROUP BY scenario, stock, fishery, species, year, age, total_age

--: proportion = sum(weight * at_age / all_ages) if method NOT IN ('pooled samples', 'reported')
--:   "Each stratum's share of this age, weighted by its passage or catch."
--:   weight <- /weighted.weight by stock, fishery, species, year where list_contains(that.ages, this.age)
--:   at_age <- /share.fish
--:   all_ages <- /weighted.total by stock, fishery, species, year where list_contains(that.ages, this.age)
--:   other_stratum <- /weighted.total by stock, fishery, species, year where NOT list_contains(that.ages, this.age)
--: proportion = at_age / all_ages
--:   "This age's part of the sample."
--:   at_age <- /share.fish; all_ages <- /weighted.total by stock, fishery, species, year
--:
--: @weighted is SELECT scenario, stock, fishery, species, year, weight, total, list(age) AS ages,
--:       CASE WHEN stratum_fish IS NOT NULL THEN stratum END AS stratum FROM share GROUP BY ALL
--: @weighted key stock, fishery, species, year, stratum
--: weighted.weight = stratum_fish / sum(each_stratum)
--:   stratum_fish <- sample_stratum/stratum.stratum_fish by stock, fishery, species, year, stratum
--:   each_stratum <- sample_stratum/stratum.stratum_fish
--:
--: weighted.total = sum(at_age)
--:   at_age <- /share.fish by stock, fishery, species, year, stratum
--:
--: @share is SELECT * REPLACE (CASE WHEN stratum_fish IS NOT NULL THEN stratum END AS stratum) FROM share
--: @share key stock, fishery, species, year, age, stratum
--: share.fish = sum(sampled) if precedence < 0
--:   sampled <- counted_sample.fish by stock, fishery, year, age
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species
--:   run_year <- run_year_start.starts by nothing where that.stock = this.stock OR that.fishery = this.fishery
--:   natural_only <- natural_sample.left_out by stock, fishery, year
--:   under count_hatchery_fish
--: share.fish = sum(sampled) if precedence = 0
--:   sampled <- stratum_tally.fish where that.stratum = coalesce(this.stratum, 1)
--: share.fish = reported given reported
--:   reported <- reported_age_share.proportion by stock, fishery, year, age, load_id=precedence
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species
--: share.fish = sum(catch)
--:   catch <- counted_catch.fish by stock, fishery, year, age
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species

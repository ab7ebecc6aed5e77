-- The age composition of each sampled escapement (no fishery) and catch, by year.
-- Each stratum's shares are weighted by its passage or catch. The variance is the sum over strata of
-- weight^2 (1 - n / N) p (1 - p) / (n - 1). Samples that are not stratified are one stratum of unlimited size.
-- A composition reported as shares, or as a whole catch by age, comes before raw samples of the same fish; of two, the later load.
-- Method: Cochran 1977, chapter 5.
-- Key: scenario, stock, fishery, species, year, age
-- Empty without: age_sample, reported_age_share, catch
WITH whole AS (
    SELECT stock, fishery, species, year, age, total_age, fish, NULL AS given_size, 'pooled samples' AS method,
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
    FROM (
        SELECT *, max(load_id) OVER season AS last_load FROM catch
        WHERE fishery IN (SELECT fishery FROM catch WHERE age IS NOT NULL)
        WINDOW season AS (PARTITION BY stock, fishery, species, year)
        QUALIFY bool_and(age || fish IS NOT NULL OR fish IS NOT DISTINCT FROM 0) OVER season
    ) AS by_age
    GROUP BY stock, fishery, species, year, age
),

candidate AS (
    SELECT scenario.scenario, whole.*, 1 AS stratum FROM whole CROSS JOIN scenario
    UNION ALL BY NAME
    SELECT scenario, stock, fishery, species, year, method, stratum, stratum_fish, age, total_age, sum(fish) AS fish,
        0 AS precedence
    FROM by_scenario.stratum_tally
    GROUP BY ALL
),

-- Each stratum is gathered into one row, so that its totals need no sorting.
layer AS (
    SELECT
        scenario,
        stock,
        fishery,
        species,
        year,
        precedence,
        stratum,
        any_value(method) AS method,
        any_value(stratum_fish) AS stratum_fish,
        sum(fish) AS total,
        CASE WHEN precedence > 0 THEN any_value(given_size) ELSE total END AS n,
        list(struct_pack(age, total_age, fish)) AS ages
    FROM candidate
    -- As one test, this stays out of the scan of the samples, and leaves room there for a filter on the stock.
    WHERE CASE WHEN age IS NOT NULL THEN fish END > 0
    GROUP BY scenario, stock, fishery, species, year, precedence, stratum
),

weighted AS (
    SELECT
        *,
        coalesce(ratio(stratum_fish, sum(stratum_fish) OVER sample), 1) AS weight,
        CASE WHEN n > 1 THEN weight * weight * unsampled_share(n, stratum_fish) / (n - 1) END AS variance_factor,
        sum(n) OVER sample AS sample_size
    FROM layer
    WINDOW sample AS (PARTITION BY scenario, stock, fishery, species, year, precedence)
    QUALIFY precedence = max(precedence) OVER (PARTITION BY scenario, stock, fishery, species, year)
),

share AS (
    SELECT
        * EXCLUDE (ages),
        unnest(ages, max_depth := 2),
        unnest([list_sum([other.fish FOR other IN ages IF other.total_age = own.total_age]) FOR own IN ages])
            AS total_age_fish
    FROM weighted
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

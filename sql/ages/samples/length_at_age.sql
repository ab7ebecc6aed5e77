-- The share of the fish and their mean length, by age and sex. Rows with "all" sum over ages or sexes: filter before adding.
-- Only aged fish are used. Each stands for its stratum's passage or catch over the stratum's aged fish.
-- The variances are those of a stratified sample; a mean's is that of a ratio, by linearisation.
-- Method: Cochran 1977, chapter 5A.
-- Key: scenario, stock, fishery, species, year, age, sex
WITH aged AS (
    SELECT
        * EXCLUDE (sex),
        coalesce(sex, 'unknown') AS sex,
        sum(fish) OVER (PARTITION BY scenario, stock, fishery, species, year, stratum) AS n,
        coalesce(stratum_fish / n, 1) AS weight
    FROM sample_tally
    WHERE age IS NOT NULL AND fish > 0
),

weighed AS (
    SELECT *, sum(weight * fish) OVER (PARTITION BY scenario, stock, fishery, species, year) AS whole FROM aged
),

cell AS (
    SELECT
        scenario, stock, fishery, species, year, method, stratum, n, weight, whole,
        CASE WHEN n > 1 THEN weight * weight * n / (n - 1) * unsampled_share(n,
            any_value(stratum_fish)) END AS variance_factor,
        coalesce(age, 'all') AS age_group,
        coalesce(sex, 'all') AS sex_group,
        sum(fish) AS fish,
        coalesce(sum(measured), 0) AS measured,
        coalesce(sum(length_sum), 0) AS length_sum,
        coalesce(sum(length_squares), 0) AS length_squares
    FROM weighed
    GROUP BY scenario, stock, fishery, species, year, method, stratum, n, weight, whole, CUBE (age, sex)
),

centred AS (
    SELECT
        *,
        ratio(sum(weight * length_sum) OVER same, sum(weight * measured) OVER same) AS mean,
        length_squares - 2 * mean * length_sum + measured * mean * mean - power(length_sum - measured * mean,
            2) / n AS spread
    FROM cell
    WINDOW same AS (PARTITION BY scenario, stock, fishery, species, year, age_group, sex_group)
)

SELECT
    scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    age_group AS age,  -- The age, or "all".
    sex_group AS sex,  -- female, male, unknown or "all".
    sum(fish) AS sampled,  -- Aged fish in the group.
    ratio(sum(weight * fish), any_value(whole)) AS proportion,  -- The group's share of all the fish.
    ratio(sqrt(strict_sum(variance_factor * fish * abs(1 - fish / n))), any_value(whole)) AS proportion_se,  -- Its standard error.
    sum(measured) AS measured,  -- Those with a length.
    any_value(mean) AS mean_length_mm,  -- Mean length, in millimetres.
    CASE WHEN sum(measured) > 1 THEN ratio(sqrt(abs(strict_sum(variance_factor * spread))), sum(weight * measured)) END
        AS mean_length_se,  -- Its standard error.
    method
FROM centred
GROUP BY scenario, stock, fishery, species, year, age_group, sex_group, method

-- Yearly measures of a stock or a catch, each beside every covariate: timing beside that of its year; and the share of a brood
-- that left after one winter, among those that left after one or two, beside that of the year in which its fry emerged.
-- A brood needs the returns at each of those ages that make up over 5% of the stock's.
-- Key: scenario, stock, fishery, species, measure, covariate, year
WITH returned AS (
    SELECT
        scenario, stock, brood_year, age, fish,
        sum(fish) OVER (PARTITION BY scenario, stock, age) > 0.05 * sum(fish) OVER (PARTITION BY scenario,
            stock) AS is_main
    FROM return_by_age
    WHERE age[:2] IN ('1.', '2.') AND fish IS NOT NULL
),

measured AS (
    SELECT
        scenario, stock, fishery, species, year, year AS covariate_year,
        unnest(['mean day', 'day of 50%', 'days from 5% to 50%']) AS measure,
        unnest([mean_day, day_50, day_50 - day_5]) AS value
    FROM season_timing
    UNION ALL
    SELECT
        scenario, stock, NULL, NULL, brood_year, brood_year + 1, 'share of freshwater age 1',
        ratio(sum(fish * starts_with(age, '1.')::INTEGER), sum(fish))
    FROM returned
    GROUP BY scenario, stock, brood_year
    QUALIFY count(*) FILTER (WHERE is_main) = max(count(*) FILTER (WHERE is_main)) OVER (PARTITION BY scenario, stock)
)

SELECT
    scenario,
    measured.stock,
    fishery,  -- The fishery of a catch; empty for a counter or a brood.
    species,  -- Species of a mixed catch; a stock has its own.
    measure,  -- What is measured.
    name AS covariate,  -- The covariate.
    measured.year,  -- Year of the run, or of the brood.
    measured.value,  -- The measure.
    given.value AS covariate_value  -- The covariate's value.
FROM measured
INNER JOIN covariate AS given
    ON given.year = covariate_year AND given.age IS NULL AND (given.stock IS NULL OR given.stock = measured.stock)
WHERE measured.value IS NOT NULL
QUALIFY row_number() OVER (
    PARTITION BY scenario, measured.stock, fishery, species, measure, name_key(name), measured.year
    ORDER BY given.stock IS NULL, load_id DESC
) = 1 AND given.value IS NOT NULL

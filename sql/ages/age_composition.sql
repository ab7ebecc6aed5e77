-- The age composition of each sampled escapement (no fishery) and catch, by year.
-- A composition reported as shares comes before raw samples of the same fish; of two, the later load.
-- The variance is that of a simple random sample, p (1 - p) / (n - 1).
-- Key: scenario, stock, fishery, species, year, age
WITH candidate AS (
    SELECT stock, fishery, species, year, age, total_age, fish AS weight, NULL AS given_size, 0 AS load_id
    FROM age_tally
    WHERE age IS NOT NULL AND fish > 0
    UNION ALL
    SELECT
        stock, fishery, CASE WHEN stock IS NULL THEN species END, year, age, total_age,
        proportion, sample_size, load_id
    FROM reported_age_share
    WHERE proportion > 0
),

chosen AS (
    SELECT * FROM candidate
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, fishery, species, year)
),

share AS (
    SELECT
        *,
        sum(weight) OVER sample AS total_weight,
        weight / total_weight AS proportion,
        sum(weight) OVER (PARTITION BY stock, fishery, species, year, total_age) / total_weight AS total_age_share,
        CASE WHEN load_id = 0 THEN total_weight ELSE given_size END AS sample_size
    FROM chosen
    WINDOW sample AS (PARTITION BY stock, fishery, species, year)
)

SELECT
    scenario.scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    age,
    total_age,
    proportion,
    CASE WHEN sample_size > 1 THEN sqrt(abs(proportion * (1 - proportion)) / (sample_size - 1)) END AS se,
    sample_size,
    CASE WHEN load_id = 0 THEN 'pooled samples' ELSE 'reported' END AS method,
    CASE WHEN sample_size > 1 THEN proportion * (1 - total_age_share) / (sample_size - 1) END
        AS total_age_covariance  -- Covariance of this share with the share of all ages of the same total age.
FROM share
CROSS JOIN scenario

-- The ages of each pooled run's escapement: its sampled rivers' shares, weighted by abundance taken as exact.
-- Key: scenario, stock, year, age
WITH weighted AS (
    SELECT
        ages.*,
        river.pooled_stock,
        -- Each river's shares sum to one, so this divides by the abundance of the rivers that have ages.
        ratio(abundance, sum(abundance * proportion) OVER run) AS weight,
        sum(sample_size * proportion) OVER run AS aged
    FROM age_composition AS ages
    INNER JOIN pooled_river AS river USING (scenario, stock, year)
    WHERE ages.fishery IS NULL AND abundance > 0
    WINDOW run AS (PARTITION BY scenario, pooled_stock, year)
)

SELECT
    scenario,
    pooled_stock AS stock,
    year,
    age,
    total_age,
    sum(weight * proportion) AS proportion,
    sqrt(strict_sum(power(weight * se, 2))) AS se,  -- Standard error of the share.
    strict_sum(weight * weight * total_age_covariance)
        AS total_age_covariance,  -- Covariance of this share with the share of all ages of the same total age.
    any_value(aged) AS sample_size
FROM weighted
GROUP BY scenario, pooled_stock, year, age, total_age

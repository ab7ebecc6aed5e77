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

--: proportion = sum(abundance * share) / sum(each_river)
--:   "The rivers' shares of this age, weighted by their abundance."
--:   abundance <- /weighted.abundance by pooled_stock=stock, year, age
--:   share <- /weighted.proportion by pooled_stock=stock, year, age
--:   each_river <- /river.abundance by pooled_stock=stock, year
--:
--: @weighted shows abundance
--: weighted.proportion = share
--:   share <- age_composition.proportion by stock, fishery=NULL, year, age
--:
--: weighted.abundance = abundance
--:   abundance <- pooled_river.abundance
--:
--: @river is FROM by_scenario.pooled_river SEMI JOIN weighted USING (scenario, stock, year)
--: river.abundance = abundance
--:   abundance <- pooled_river.abundance

-- The ages that serve a stock in any year: the mean of the years in which its escapement has ages,
-- with the variance of one more year; or, for pink salmon, age 0.1.
-- Key: scenario, stock, age
-- Separate for each: stock
WITH over_years AS (
    SELECT
        scenario,
        stock,
        age,
        total_age,
        sum(proportion) AS share_sum,
        sum(proportion * proportion) AS square_sum,
        sum(proportion * total_age_share) AS product_sum,
        round(sum(sum(proportion)) OVER (PARTITION BY scenario, stock)) AS years,
        sum(sum(proportion)) OVER (PARTITION BY scenario, stock, total_age) AS total_age_sum
    FROM stock_age_composition
    WHERE fishery IS NULL
    GROUP BY scenario, stock, age, total_age
)

SELECT
    scenario,
    stock,
    age,
    total_age,
    share_sum / years AS proportion,
    total_age_sum / years AS total_age_share,  -- Share of all ages of the same total age.
    sqrt(ratio(abs(square_sum - share_sum * share_sum / years), years - 1) * (1 + 1 / years)) AS se,
    ratio(product_sum - share_sum * total_age_sum / years, years - 1) * (1 + 1 / years)
        AS total_age_covariance,  -- Covariance of this share with that one.
    'mean of other years' AS method,
    true AS is_filled
FROM over_years
ANTI JOIN (SELECT stock FROM stock WHERE species = 'pink') AS pink USING (stock)
UNION ALL
SELECT scenario, stock, '0.1', 2, 1, 1, 0, 0, 'all pink salmon are aged 2', false
FROM stock
CROSS JOIN scenario
WHERE species = 'pink'

--: proportion = 1 if NOT is_filled
--:   "All pink salmon are aged 2."
--: proportion = sum(share) / years
--:   "The mean share of this age, over the years that have ages."
--:   share <- stock_age_composition.proportion by stock, fishery=NULL, age; years <- /sampled.years by stock
--:
--: @sampled is SELECT DISTINCT scenario, stock, years FROM over_years
--: sampled.years = round(sum(share))
--:   "The years that have ages. Each year's shares sum to 1."
--:   share <- stock_age_composition.proportion by stock, fishery=NULL

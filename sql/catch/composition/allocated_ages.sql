-- The ages of each stock's own fish in a mixed catch that was split by age as well as by stock.
-- Key: scenario, stock, fishery, year, age
WITH by_age AS (
    SELECT scenario, stock, fishery, year, age, strict_sum(fish) AS fish, summed_errors(errors) AS errors
    FROM catch_by_stratum
    WHERE stock IS NOT NULL
    GROUP BY scenario, stock, fishery, year, age
),

totalled AS (
    SELECT
        *,
        total_age_of(age) AS total_age,
        sum(fish) OVER season AS whole,
        CASE WHEN count(errors) OVER season = count(*) OVER season
            THEN flatten(list(errors) OVER season) END AS whole_errors,
        sum(fish) OVER same_total_age AS group_fish,
        flatten(list(errors) OVER same_total_age) AS group_errors
    FROM by_age
    WINDOW
        season AS (PARTITION BY scenario, stock, fishery, year),
        same_total_age AS (PARTITION BY scenario, stock, fishery, year, total_age_of(age))
    QUALIFY count(age || fish) OVER season = count(*) OVER season
),

shared AS (
    SELECT
        *,
        merged_errors(share_errors(fish, errors, whole, whole_errors)) AS own,
        merged_errors(share_errors(group_fish, group_errors, whole, whole_errors)) AS of_group
    FROM totalled
    WHERE fish > 0
)

SELECT
    scenario,
    stock,
    fishery,
    year,
    age,
    total_age,
    fish / whole AS proportion,
    standard_error(own) AS se,  -- Standard error of the share.
    error_covariance(own, of_group) AS total_age_covariance  -- Covariance of this share with the share of all ages of the same total age.
FROM shared

--: proportion = at_age / sum(each_age)
--:   "The ages of the stock's own fish in the mixed catch."
--:   at_age <- /by_age.fish; each_age <- /by_age.fish by stock, fishery, year
--: by_age.fish = sum(stratum)
--:   stratum <- catch_by_stratum.fish

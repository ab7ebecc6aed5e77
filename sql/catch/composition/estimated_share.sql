-- Every estimate of a stock's share that is in use: sampled, or projected from another year with 90% normal limits.
-- Key: scenario, fishery, species, year, period, age, stock
SELECT
    scenario,
    fishery,
    species,
    year,
    period,  -- The period it holds for; empty for the whole year.
    age,  -- The age it holds for; empty for all ages.
    stock,
    proportion,
    se,  -- Standard error of the share.
    lower,
    upper,
    level,
    method,
    errors
FROM sampled_share
UNION ALL
SELECT
    scenario, fishery, species, year, NULL, NULL, stock, proportion, standard_error(errors) AS se,
    normal_limit(proportion, se, -1), 1 - normal_limit(1 - proportion, se, -1), 0.9, method, errors
FROM projected_share

--: proportion = share
--:   share <- sampled_share.proportion; share <- projected_share.proportion by fishery, species, year, stock, method

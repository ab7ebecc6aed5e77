-- Each stock's share of each mixed catch: as estimated, for whatever period and age; and of the whole year's catch.
-- Choose the rows of one period and age, or those with neither, before adding shares up.
-- Limits are those of the estimate, or else 90% normal limits.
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
    method,
    level
FROM estimated_share
UNION ALL
SELECT
    whole.scenario, whole.fishery, whole.species, whole.year, NULL, NULL, whole.stock, whole.proportion,
    nullif(share_se, 0) AS se, normal_limit(proportion, se, -1), 1 - normal_limit(1 - proportion, se, -1), method, 0.9
FROM catch_allocation AS whole
ANTI JOIN (SELECT * FROM estimated_share WHERE period IS NULL AND age IS NULL) AS own
    ON own.scenario = whole.scenario AND own.fishery = whole.fishery AND own.year = whole.year
        AND own.stock = whole.stock

--: proportion = estimated given estimated
--:   estimated <- estimated_share.proportion
--: proportion = share
--:   share <- catch_allocation.proportion

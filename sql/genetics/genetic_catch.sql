-- Each stock's season total in a catch that is split wholly by genetics, summed over its strata draw by draw.
-- The errors of the catch, if it has one, and of its ages' shares are lognormal.
-- Key: scenario, fishery, species, year, stock
WITH stratum AS (
    SELECT DISTINCT
        own.scenario, own.fishery, own.species, own.year, own.period, own.age, stratum_fish, result_id, mixture, draws
    FROM direct_allocation AS own
    INNER JOIN sampled_share AS share
        ON
            share.scenario = own.scenario AND share.fishery = sampled_fishery AND share.year = own.year
            AND share.stock = own.stock AND share.species IS NOT DISTINCT FROM matched_species
            AND share.period IS NOT DISTINCT FROM sampled_period AND share.age IS NOT DISTINCT FROM sampled_age
    INNER JOIN (SELECT result_id, mixture, draws, fishery AS at_fishery, period AS in_period, age AS of_age FROM result_mixture) AS drawn
        USING (result_id)
    WHERE at_fishery = share.fishery AND in_period IS NOT DISTINCT FROM share.period AND of_age IS NOT DISTINCT FROM share.age
),

of_ages AS (
    SELECT
        scenario, fishery, species, year, stock,
        standard_error([part FOR part IN errors IF starts_with(part['source'], 'ages|')]) AS age_se
    FROM estimated_catch
),

season AS (
    SELECT
        own.scenario, own.fishery, own.species, own.year, own.stock, draws, fishery_fish * proportion AS fish,
        ln(1 + power(ratio(fishery_se, fishery_fish), 2)) AS variance,
        ln(1 + power(ratio(age_se, fishery_fish * proportion), 2)) AS age_variance,
        dense_rank() OVER (ORDER BY own.scenario, own.fishery, own.species, own.year) AS catch_id
    FROM catch_allocation AS own
    INNER JOIN (SELECT scenario, fishery, species, year, sum(stratum_fish) AS covered, min(draws) AS draws FROM stratum GROUP BY ALL) AS whole
        ON
            whole.scenario = own.scenario AND whole.fishery = own.fishery AND whole.year = own.year
            AND whole.species IS NOT DISTINCT FROM own.species
    INNER JOIN of_ages
        ON
            of_ages.scenario = own.scenario AND of_ages.fishery = own.fishery AND of_ages.year = own.year
            AND of_ages.stock = own.stock AND of_ages.species IS NOT DISTINCT FROM own.species
    WHERE abs(covered - fishery_fish) < 0.5 AND proportion IS NOT NULL
),

catch_key AS (
    SELECT catch_id, scenario, fishery, species, year, min(draws) AS draws
    FROM season
    GROUP BY ALL
),

-- A normal deviate that is the same each time it is asked for (Box and Muller's).
noise AS (
    SELECT catch_id, draw, sqrt(-2 * ln((seed % 1000003 + 0.5) / 1000003)) * cos(2 * pi() * (seed % 999983) / 999983) AS deviate
    FROM (
        SELECT *, md5_number_lower(concat_ws('|', fishery, year, draw)) AS seed
        FROM (SELECT *, unnest(range(1, draws + 1)) AS draw FROM catch_key) AS numbered
    ) AS seeded
),

drawn_fish AS (
    SELECT catch_id, stock, draw, sum(stratum_fish * proportion) AS fish
    FROM stratum
    INNER JOIN catch_key USING (scenario, fishery, year)
    INNER JOIN result_genetic_draw USING (result_id, mixture)
    INNER JOIN result_collection USING (result_id, position)
    WHERE catch_key.species IS NOT DISTINCT FROM stratum.species
    GROUP BY catch_id, stock, draw
),

spread AS (
    SELECT catch_id, stock, stddev_samp(fish) AS se, quantile_cont(fish, [0.05, 0.5, 0.95]) AS points
    FROM (
        SELECT catch_id, stock, coalesce(drawn_fish.fish, 0) * exp(deviate * sqrt(both_variances) - both_variances / 2) AS fish
        FROM (SELECT catch_id, stock, coalesce(variance, 0) + coalesce(age_variance, 0) AS both_variances FROM season) AS own
        INNER JOIN noise USING (catch_id)
        LEFT JOIN drawn_fish USING (catch_id, stock, draw)
    ) AS drawn
    GROUP BY catch_id, stock
)

SELECT
    scenario,
    fishery,
    species,
    year,
    stock,
    fish,
    se,  -- Standard deviation of the draws.
    points[2] AS median,  -- Their median.
    points[1] AS lower,  -- Lower 90% limit.
    points[3] AS upper,  -- Upper 90% limit.
    variance IS NOT NULL AS has_catch_error  -- False if the catch has no standard error, and is taken as exact.
FROM season
INNER JOIN spread USING (catch_id, stock)

--: fish = estimated
--:   estimated <- estimated_catch.fish

-- Each stock's season total in a catch that is split wholly by genetics, summed over its strata draw by draw.
-- The catch is lognormal if it has a standard error. The shares of its ages are taken as exact.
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

season AS (
    SELECT
        own.scenario, own.fishery, own.species, own.year, stock, draws, fishery_fish * proportion AS fish,
        ln(1 + power(ratio(fishery_se, fishery_fish), 2)) AS variance,
        dense_rank() OVER (ORDER BY own.scenario, own.fishery, own.species, own.year) AS catch_id
    FROM catch_allocation AS own
    INNER JOIN (SELECT scenario, fishery, species, year, sum(stratum_fish) AS covered, min(draws) AS draws FROM stratum GROUP BY ALL) AS whole
        ON
            whole.scenario = own.scenario AND whole.fishery = own.fishery AND whole.year = own.year
            AND whole.species IS NOT DISTINCT FROM own.species
    WHERE abs(covered - fishery_fish) < 0.5 AND proportion IS NOT NULL
),

catch_key AS (
    SELECT catch_id, scenario, fishery, species, year, min(draws) AS draws, coalesce(min(variance), 0) AS variance
    FROM season
    GROUP BY ALL
),

-- The catch's own error, from a normal deviate that is the same each time it is asked for (Box and Muller's).
catch_factor AS (
    SELECT
        catch_id, draw,
        exp(sqrt(-2 * variance * ln((seed % 1000003 + 0.5) / 1000003)) * cos(2 * pi() * (seed % 999983) / 999983) - variance / 2) AS factor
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
    SELECT
        catch_id, stock, stddev_samp(coalesce(drawn_fish.fish, 0) * factor) AS se,
        quantile_cont(coalesce(drawn_fish.fish, 0) * factor, [0.05, 0.5, 0.95]) AS points
    FROM season
    INNER JOIN catch_factor USING (catch_id)
    LEFT JOIN drawn_fish USING (catch_id, stock, draw)
    GROUP BY catch_id, stock
)

SELECT
    scenario,
    fishery,
    species,
    year,
    stock,
    --: fish = estimated
    --:   estimated <- estimated_catch.fish
    fish,
    se,  -- Standard deviation of the draws.
    points[2] AS median,  -- Their median.
    points[1] AS lower,  -- Lower 90% limit.
    points[3] AS upper,  -- Upper 90% limit.
    variance IS NOT NULL AS has_catch_error  -- False if the catch has no standard error, and is taken as exact.
FROM season
INNER JOIN spread USING (catch_id, stock)

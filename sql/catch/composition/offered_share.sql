-- Every source's estimate of each stock's share of a sampled catch: reported, or from a stored composition in force.
-- Key: scenario, fishery, species, year, period, age, stock, source
-- Stored: no
WITH candidate AS (
    SELECT
        scenario.scenario,
        reported_share.*,
        normal_limit(proportion, se, -1) AS lower,
        1 - normal_limit(1 - proportion, se, -1) AS upper,
        0.9::DOUBLE AS level,
        'reported' AS source
    FROM reported_share
    CROSS JOIN scenario
    UNION ALL BY NAME
    SELECT *, replace(analysis, 'compose ', '') AS source
    FROM composition_in_force AS stored
    INNER JOIN result_share USING (result_id)
    WHERE is_used
)

SELECT
    scenario,
    fishery,
    coalesce(candidate.species, sole.species) AS species,
    year,
    period,  -- The period it holds for; empty for the whole year.
    age,  -- The age it holds for; empty for all ages.
    stock,
    source,  -- reported, tags, scales or genetics.
    proportion,
    se,  -- Standard error of the share.
    lower,
    upper,
    level,
    method,
    errors,
    result_id,  -- The stored composition; empty for a reported share.
    candidate.species AS given_species  -- The species, if its source states one.
FROM candidate
CROSS JOIN sole_species AS sole

--: proportion = share
--:   share <- reported_share.proportion by fishery, species=given_species, year, period, age, stock
--:       if result_id IS NULL
--:   share <- result_share.proportion by result_id, fishery, period, age, method, stock

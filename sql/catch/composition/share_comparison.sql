-- The shares of each catch that two sources or more have estimated, side by side, with the ones that split it.
-- Key: scenario, fishery, species, year, period, age, stock, source
SELECT
    own.scenario,
    own.fishery,
    own.species,
    own.year,
    own.period,  -- The period it holds for; empty for the whole year.
    own.age,  -- The age it holds for; empty for all ages.
    own.stock,
    source,  -- reported, tags, scales or genetics.
    own.proportion,
    own.se,  -- Standard error of the share.
    own.lower,
    own.upper,
    used.stock IS NOT NULL AS is_used  -- True if it is the source in force for that period and age.
FROM offered_share AS own
LEFT JOIN sampled_share AS used
    ON
        used.scenario = own.scenario AND used.fishery = own.fishery AND used.year = own.year AND used.stock = own.stock
        AND used.species IS NOT DISTINCT FROM own.species AND used.period IS NOT DISTINCT FROM own.period
        AND used.age IS NOT DISTINCT FROM own.age AND used.result_id IS NOT DISTINCT FROM own.result_id
QUALIFY count(DISTINCT source) OVER (PARTITION BY own.scenario, own.fishery, own.species, own.year) > 1

-- Each stratum's fish: how many passed or were caught, and how many were sampled, aged, sexed and measured.
-- Key: scenario, stock, fishery, species, year, stratum
SELECT
    scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    stratum,  -- Number of the stratum, after pooling.
    method,
    stratum_fish,  -- Passage or catch in the stratum; empty if the samples are not weighted.
    sum(fish) AS sampled,  -- Fish sampled.
    sum(fish * (age IS NOT NULL)::INTEGER) AS aged,  -- Those with a whole age.
    sum(fish * (age IS NULL)::INTEGER) AS unaged,  -- Those without; they are taken to be like the aged fish of their stratum.
    sum(fish * (sex IS NOT NULL)::INTEGER) AS sexed,  -- Those of known sex.
    coalesce(sum(measured), 0) AS measured  -- Those with a length.
FROM sample_tally
GROUP BY ALL

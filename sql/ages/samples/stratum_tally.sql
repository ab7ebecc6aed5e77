-- The stratified samples tallied by stratum, age and sex. Fish that were not aged or sexed have no age or sex.
-- Key: scenario, stock, fishery, species, year, stratum, age, sex
-- Separate for each: stock
SELECT
    sample.scenario,
    sample.stock,
    sample.fishery,
    sample.species,  -- Species of a mixed catch; a stock has its own.
    sample.year,
    placed.method,
    placed.stratum,  -- Number of the stratum, after pooling.
    placed.stratum_fish,  -- Passage or catch in the stratum; empty if the samples are not weighted.
    sample.age,
    sample.total_age,
    sample.sex,
    sum(sample.fish) AS fish,  -- Fish sampled.
    sum(sample.measured) AS measured,  -- Those of them with a length.
    sum(sample.length_sum) AS length_sum,  -- Sum of their lengths.
    sum(sample.length_squares) AS length_squares  -- Sum of their squared lengths.
FROM stratified_sample AS sample
INNER JOIN sample_stratum AS placed
    ON
        placed.scenario = sample.scenario AND placed.year = sample.year
        AND placed.stock IS NOT DISTINCT FROM sample.stock AND placed.fishery IS NOT DISTINCT FROM sample.fishery
        AND placed.species IS NOT DISTINCT FROM sample.species
        AND placed.date IS NOT DISTINCT FROM sample.date AND placed.period IS NOT DISTINCT FROM sample.period
GROUP BY ALL

--: @shows list({'date': sample.date, 'period': sample.period}) AS moments
--: fish = sum(sampled)
--:   sampled <- stratified_sample.fish where list_contains(this.moments, {'date': that.date, 'period': that.period})

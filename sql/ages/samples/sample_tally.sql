-- Every sample tallied by stratum, age and sex. An escapement or catch that is not stratified is one stratum.
-- Key: scenario, stock, fishery, species, year, stratum, age, sex
WITH pooled AS (
    SELECT
        stock,
        fishery,
        CASE WHEN stock IS NULL THEN species END AS species,
        year,
        age,
        total_age::INTEGER AS total_age,
        sex,
        sum(fish) AS fish,
        sum(fish) FILTER (WHERE length_mm IS NOT NULL) AS measured,
        sum(fish * length_mm) AS length_sum,
        sum(fish * length_mm * length_mm) AS length_squares
    FROM counted_sample
    GROUP BY ALL
),

candidate AS (
    SELECT *, true AS is_asked FROM stratum_tally
    UNION ALL BY NAME
    SELECT scenario.scenario, pooled.*, 'pooled samples' AS method, 1 AS stratum, false AS is_asked
    FROM pooled
    CROSS JOIN scenario
)

SELECT
    scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    method,
    stratum,  -- Number of the stratum, after pooling.
    stratum_fish,  -- Passage or catch in the stratum; empty if the samples are not weighted.
    age,
    total_age,
    sex,
    fish,  -- Fish sampled.
    measured,  -- Those of them with a length.
    length_sum,  -- Sum of their lengths.
    length_squares  -- Sum of their squared lengths.
FROM candidate
QUALIFY is_asked = bool_or(is_asked) OVER (PARTITION BY scenario, stock, fishery, species, year)

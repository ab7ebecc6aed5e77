-- The total ages of each year's run, and the size of a simple random sample that would be as precise.
-- Where the catch and the spawners have their own samples, that size is Kish's, with the fish as weights.
-- Where the run is unknown, the ages are those of the spawners. Ages that are borrowed or filled are left out.
-- Key: scenario, stock, year, total_age
WITH sampled AS (
    SELECT scenario, stock, year, fishery, total_age, sum(proportion) AS proportion, max(sample_size) AS sample_size
    FROM stock_age_composition
    WHERE NOT is_filled
    GROUP BY scenario, stock, year, fishery, total_age
),

weighted AS (
    SELECT
        scenario, stock, year, sample.fishery AS sampled_in, sum(fish) AS fish,
        bool_or(sample.is_filled AND fish > 0) AS is_filled
    FROM aged_part
    GROUP BY scenario, stock, year, sample.fishery
),

effective AS (
    SELECT
        weighted.scenario, weighted.stock, weighted.year, bool_or(is_filled) AS is_filled,
        CASE WHEN bool_or(sample_size = 0 AND fish > 0) THEN 0 ELSE
            ratio(power(sum(fish), 2), strict_sum(CASE WHEN fish = 0 THEN 0 ELSE ratio(fish * fish, sample_size) END))
        END AS sample_size
    FROM weighted
    LEFT JOIN (SELECT DISTINCT scenario, stock, year, fishery, sample_size FROM sampled) AS size
        ON
            size.scenario = weighted.scenario AND size.stock = weighted.stock AND size.year = weighted.year
            AND size.fishery IS NOT DISTINCT FROM weighted.sampled_in
    GROUP BY weighted.scenario, weighted.stock, weighted.year
),

candidate AS (
    SELECT
        scenario, stock, year, total_age,
        ratio(sum(fish), sum(sum(fish)) OVER (PARTITION BY scenario, stock, year)) AS proportion,
        any_value(sample_size) AS sample_size,
        1 AS preference
    FROM return_by_age AS returned
    SEMI JOIN (SELECT * FROM assessment_year WHERE run > 0) AS known USING (scenario, stock, year)
    LEFT JOIN effective USING (scenario, stock, year)
    WHERE fish IS NOT NULL AND (method = 'reported' OR effective.is_filled IS NOT TRUE)
    GROUP BY scenario, stock, year, total_age
    UNION ALL
    SELECT scenario, stock, year, total_age, proportion, sample_size, 2 FROM sampled WHERE fishery IS NULL
)

SELECT
    scenario,
    stock,
    year,
    total_age,
    proportion,
    sample_size  -- The effective size of the year's samples; empty if one is not known.
FROM candidate
WHERE proportion IS NOT NULL
QUALIFY preference = min(preference) OVER (PARTITION BY scenario, stock, year)

--: @shows preference
--: proportion = sum(at_age) / sum(run) if preference = 1
--:   at_age <- return_by_age.fish by stock, year, total_age where that.fish IS NOT NULL
--:   run <- return_by_age.fish where that.fish IS NOT NULL
--: proportion = sum(share)
--:   "The run is unknown, so these are the ages of the spawners."
--:   share <- stock_age_composition.proportion by stock, year, total_age, fishery=NULL

-- The rivers that pooled_into gathers into runs, each with its abundance in a year.
-- Key: scenario, stock, year
WITH river AS (
    SELECT * FROM yearly_rule WHERE rule['pooled_into'] IS NOT NULL
),

sampled AS (
    SELECT stock, year FROM counted_sample WHERE fishery IS NULL
    UNION
    SELECT stock, year FROM reported_age_share WHERE fishery IS NULL
    UNION
    SELECT stock, year FROM scale_circulus
    UNION
    SELECT stock, year FROM measured_character
),

sized AS (
    SELECT
        scenario,
        stock,
        year,
        rule['pooled_into'] AS pooled_stock,
        as_number(rule['pool_weight']) AS given,
        escapement.spawners,
        surveyed.sum_of_peaks,
        CASE count(*) OVER run
            WHEN count(given) OVER run THEN 'pool_weight'
            WHEN count(spawners) OVER run THEN 'escapement'
            WHEN count(sum_of_peaks) OVER run THEN 'survey index'
        END AS basis
    FROM river
    SEMI JOIN sampled USING (stock, year)
    LEFT JOIN escapement AS escapement USING (scenario, stock, year)
    LEFT JOIN survey_index AS surveyed USING (scenario, stock, year)
    WINDOW run AS (PARTITION BY scenario, rule['pooled_into'], year)
)

SELECT
    scenario,
    stock,  -- A river that has samples in the year.
    year,
    pooled_stock,  -- Its run.
    CASE basis WHEN 'pool_weight' THEN given WHEN 'escapement' THEN spawners WHEN 'survey index' THEN sum_of_peaks END
        AS abundance,  -- Its weight in the run; unknown unless all the run's rivers have one of the same kind.
    basis  -- Which kind that is.
FROM sized

--: abundance if basis IS NULL
--:   "Unknown: the rivers of this run do not all have an abundance of one kind."
--:   under pooled_into; pool_weight
--: abundance = abundance
--:   abundance <- assumption.pool_weight if basis = 'pool_weight'
--:   abundance <- escapement.spawners if basis = 'escapement'
--:   abundance <- survey_index.sum_of_peaks if basis = 'survey index'
--:   under pooled_into
--:   under pool_weight by stock=any where that.stock IN (SELECT stock FROM by_scenario.pooled_river
--:       WHERE scenario = this.scenario AND pooled_stock = this.pooled_stock AND year = this.year)

-- The samples of each escapement or catch that the assumption age_strata covers, tallied by day, age and sex.
-- An early or late run takes its share of each day's samples of the stock that was counted.
-- Key: scenario, stock, fishery, species, year, date, period, age, sex
WITH asked AS (
    SELECT DISTINCT scenario, stock, year FROM yearly_assumption WHERE name IN ('age_strata', 'early_run', 'late_run')
),

tally AS (
    SELECT
        asked.scenario,
        sample.stock,
        sample.fishery,
        CASE WHEN sample.stock IS NULL THEN sample.species END AS species,
        sample.year,
        sample.date,
        sample.period,
        sample.age,
        sample.total_age::INTEGER AS total_age,
        sample.sex,
        sum(sample.fish) AS fish,
        sum(sample.fish) FILTER (WHERE length_mm IS NOT NULL) AS measured,
        sum(sample.fish * length_mm) AS length_sum,
        sum(sample.fish * length_mm * length_mm) AS length_squares
    FROM counted_sample AS sample
    INNER JOIN asked ON asked.stock IS NOT DISTINCT FROM sample.stock AND asked.year = sample.year
    GROUP BY ALL
),

part AS (
    SELECT *, stock AS run_stock, 1.0::DOUBLE AS share FROM tally
    UNION ALL
    SELECT tally.*, run_stock, proportion
    FROM tally
    INNER JOIN run_split USING (scenario, stock, year, date)
    WHERE fishery IS NULL AND proportion > 1e-6
),

chosen AS (
    SELECT
        part.*,
        rules.rule,
        coalesce(
            rule_for(rules.rule, 'age_strata', part.fishery),
            CASE WHEN run_stock <> part.stock THEN 'season' END
        ) AS strata
    FROM part
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = part.scenario AND rules.stock IS NOT DISTINCT FROM run_stock AND rules.year = part.year
)

SELECT
    scenario,
    run_stock AS stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    date,
    period,
    age,
    total_age,
    sex,
    fish * share AS fish,  -- Fish sampled.
    measured * share AS measured,  -- Those of them with a length.
    length_sum * share AS length_sum,  -- Sum of their lengths.
    length_squares * share AS length_squares,  -- Sum of their squared lengths.
    strata,  -- The kind of strata asked for.
    rule_for(rule, 'stratum_starts', fishery) AS stratum_starts,  -- The days on which given strata start.
    coalesce(as_number(rule_for(rule, 'least_aged_per_stratum', fishery)), 10) AS least_aged  -- A stratum with fewer is pooled.
FROM chosen
WHERE strata IS NOT NULL

--: @shows chosen.stock AS sampled_stock
--: fish = sum(sampled) * prod(run_share)
--:   sampled <- counted_sample.fish by stock=sampled_stock, fishery, year, date, period, age, sex
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species
--:   run_share <- run_split.proportion by stock=sampled_stock, year, date, run_stock=stock if stock <> sampled_stock
--:   under age_strata by fishery; stratum_starts by fishery; least_aged_per_stratum by fishery

-- The samples of each escapement or catch that the assumption age_strata covers, tallied by day, age and sex.
-- An early or late run takes its share of each day's samples of the stock that was counted.
-- Key: scenario, stock, fishery, species, year, date, period, age, sex
-- Empty without: age_strata, early_run, late_run
WITH ruled AS (
    SELECT scenario, stock, first_year, last_year, rule
    FROM by_scenario.stock_rule
    WHERE len(list_filter(map_keys(rule), lambda rule_key: regexp_matches(rule_key,
        '^(age_strata|early_run|late_run)'))) > 0
),

tally AS (
    SELECT
        ruled.scenario,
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
    FROM age_sample AS sample
    INNER JOIN ruled ON ruled.stock IS NOT DISTINCT FROM sample.stock AND sample.year BETWEEN ruled.first_year
        AND ruled.last_year
    GROUP BY ALL
),

split AS (
    SELECT scenario, stock, year, date, list({'stock': run_stock, 'share': proportion}) AS runs
    FROM by_scenario.run_split
    WHERE proportion > 1e-6
    GROUP BY scenario, stock, year, date
),

part AS (
    SELECT
        tally.*,
        unnest(list_prepend({'stock': tally.stock, 'share': 1.0::DOUBLE}, CASE WHEN fishery IS NULL THEN split.runs END)) AS run
    FROM tally
    LEFT JOIN split USING (scenario, stock, year, date)
),

chosen AS (
    SELECT
        part.*,
        rules.rule,
        coalesce(
            rule_for(rules.rule, 'age_strata', part.fishery),
            CASE WHEN run.stock <> part.stock THEN 'season' END
        ) AS strata
    FROM part
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = part.scenario AND rules.stock IS NOT DISTINCT FROM run.stock
            AND part.year BETWEEN rules.first_year AND rules.last_year
)

SELECT
    scenario,
    run.stock AS stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    date,
    period,
    age,
    total_age,
    sex,
    fish * run.share AS fish,  -- Fish sampled.
    measured * run.share AS measured,  -- Those of them with a length.
    length_sum * run.share AS length_sum,  -- Sum of their lengths.
    length_squares * run.share AS length_squares,  -- Sum of their squared lengths.
    strata,  -- The kind of strata asked for.
    rule_for(rule, 'stratum_starts', fishery) AS stratum_starts,  -- The days on which given strata start.
    coalesce(as_number(rule_for(rule, 'least_aged_per_stratum', fishery)), 10) AS least_aged  -- A stratum with fewer is pooled.
FROM chosen
WHERE strata IS NOT NULL

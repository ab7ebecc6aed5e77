-- Every figure that is offered to a stock's reconstruction: loaded as a run-index, or named by index_from_stock or index_from_fishery.
-- Key: scenario, stock, series, year
WITH named AS (
    SELECT scenario, stock, year, value AS stream FROM yearly_assumption WHERE name = 'index_from_stock'
),

-- The estimates that come from surveys, catches or a reconstruction would bring the same data in twice.
counted AS (
    SELECT named.*, estimate.method, estimate.fish, estimate.se, estimate.is_net, rules.rule
    FROM named
    INNER JOIN escapement_estimate AS estimate
        ON estimate.scenario = named.scenario AND estimate.stock = stream AND estimate.year = named.year
    LEFT JOIN yearly_rule AS rules ON rules.scenario = named.scenario AND rules.stock = stream AND rules.year = named.year
    WHERE NOT is_from_surveys(method) AND method NOT IN ('run reconstruction', 'catch and effort', 'yearly effort', 'exploitation rate')
    QUALIFY row_number() OVER (
        PARTITION BY named.scenario, named.stock, stream, named.year
        ORDER BY fish IS NULL, method IS DISTINCT FROM rule['escapement_method'], preference
    ) = 1
),

offered AS (
    SELECT
        scenario.scenario, stock, min(series) OVER (PARTITION BY scenario.scenario, stock, name_key(series)) AS series, year,
        kind, coalesce(name_key(class), kind) AS class, value, se, load_id, sheet, line
    FROM run_index
    CROSS JOIN scenario
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, name_key(run_index.series), year)
    UNION ALL BY NAME
    SELECT
        scenario, stock, year, stream, method, fish AS value, 'full counts' AS class,
        coalesce(se, fish * as_number(rule['escapement_cv'])) AS se,
        CASE WHEN stream <> stock THEN 'count' WHEN is_net THEN 'spawners' ELSE 'inriver' END AS kind,
        stream || ' ' || CASE WHEN stream = stock THEN method ELSE 'counts' END AS series
    FROM counted
    UNION ALL BY NAME
    SELECT named.*, sum_of_peaks AS value, 'surveys' AS class, 'count' AS kind, stream || ' surveys' AS series
    FROM named
    INNER JOIN survey_index AS seen ON seen.scenario = named.scenario AND seen.stock = stream AND seen.year = named.year
    UNION ALL BY NAME
    SELECT scenario, stock, year, fishery, catch_rate AS value, 'catch-rate' AS class, 'catch-rate' AS kind, fishery || ' catch rate' AS series
    FROM catch_rate_index
)

SELECT
    scenario,
    stock,
    series,  -- Its name.
    year,
    kind,  -- run, inriver, spawners, upriver, count or catch-rate.
    class,  -- The series that share its CV.
    value,  -- Fish, or a catch rate.
    se,
    load_id,  -- Its load, if it is a row of run_index.
    sheet,
    line
FROM offered

--: @shows stream, method, fishery
--:
--: value, se = loaded if load_id IS NOT NULL
--:   loaded <- run_index.{column} by source, stock, year where name_key(that.series) = name_key(this.series)
--: value = estimate if method IS NOT NULL
--:   estimate <- escapement_estimate.fish by stock=stream, year, method
--:   under index_from_stock where that.value = this.stream
--:   under escapement_method by stock=stream
--: value = peaks if stream IS NOT NULL
--:   peaks <- survey_index.sum_of_peaks by stock=stream, year
--:   under index_from_stock where that.value = this.stream
--: value = catch_rate
--:   catch_rate <- catch_rate_index.catch_rate by stock, fishery, year
--: se
--:   "That of the estimate, or else from escapement_cv."
--:   se <- escapement_estimate.se by stock=stream, year, method
--:   from value
--:   under escapement_cv by stock=stream

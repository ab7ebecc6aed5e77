-- Stock shares in years with no estimate: each stock's vulnerability in another year times its terminal run,
-- over the sum of these. A year has none if any stock's run is unknown. Their errors are those of the other year's shares
-- alone: runs are taken as exact, and vulnerability as constant.
-- Key: scenario, fishery, species, year, stock
WITH asked AS (
    SELECT known.* EXCLUDE (year, run), known.year AS from_year, rules.year
    FROM vulnerability AS known
    INNER JOIN yearly_rule AS rules
        ON
            rules.scenario = known.scenario AND rules.stock IS NULL
            AND as_number(rule_for(rules.rule, 'vulnerability_from_year', known.fishery)) = known.year
    SEMI JOIN terminal_run AS run_known ON run_known.scenario = rules.scenario AND run_known.year = rules.year
    ANTI JOIN sampled_share AS own
        ON
            own.scenario = known.scenario AND own.fishery = known.fishery AND own.year = rules.year
            AND own.species IS NOT DISTINCT FROM known.species
),

weighted AS (
    SELECT
        asked.*,
        CASE WHEN coefficient = 0 THEN 0 ELSE terminal.run END AS size,
        coefficient * size AS weight,
        scaled_errors(errors, size) AS weight_errors
    FROM asked
    LEFT JOIN terminal_run AS terminal USING (scenario, stock, year)
),

whole AS (
    SELECT scenario, fishery, species, year, strict_sum(weight) AS weight, summed_errors(weight_errors) AS errors
    FROM weighted
    GROUP BY scenario, fishery, species, year
)

SELECT
    own.scenario,
    own.fishery,
    own.species,
    own.year,
    own.stock,
    ratio(own.weight, whole.weight) AS proportion,
    'vulnerability of ' || from_year AS method,
    merged_errors(share_errors(own.weight, own.weight_errors, whole.weight, whole.errors)) AS errors
FROM weighted AS own
INNER JOIN whole
    ON
        whole.scenario = own.scenario AND whole.fishery = own.fishery AND whole.year = own.year
        AND whole.species IS NOT DISTINCT FROM own.species
WHERE whole.weight > 0

--: proportion = weight / sum(each_stock)
--:   "Each stock is weighted by its vulnerability in another year, and its terminal run in this one."
--:   weight <- /weighted.weight; each_stock <- /weighted.weight by fishery, species, year
--:   under vulnerability_from_year by stock=NULL, fishery
--: weighted.weight = vulnerability * prod(run)
--:   vulnerability <- vulnerability.coefficient by fishery, species, year=from_year, stock
--:   run <- terminal_run.run if coefficient IS DISTINCT FROM 0

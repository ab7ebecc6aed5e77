-- The share of the tags in each stock's catch that is handed in. Where the catch was sampled, it is the tags reported
-- over the tags estimated, and at most 1. The average weights these by the tags reported.
-- A stock takes the first of: the assumption reported_fraction; its own or its lender's, if reported_fractions is
-- by stock; the average.
-- Method: Eggers, Rowell and Barrett 1991, ADF&G Fishery Research Bulletin 91-01.
-- Key: scenario, species, year, stock
-- Empty without: tag_recovery, tag_sample
WITH listed AS (
    SELECT scenario, species, year, stock, reported, tags FROM by_scenario.tags_in_catch WHERE is_used
    UNION ALL
    SELECT DISTINCT scenario, species, year, stock, NULL, NULL
    FROM by_scenario.recovery_tally
    WHERE fate IN ('terminal', 'recaptured')
),

sampled AS (
    SELECT
        scenario, species, year, stock,
        sum(reported) AS handed_in,
        sum(tags) AS estimated,
        CASE WHEN handed_in > 0 THEN handed_in / greatest(estimated, handed_in) END AS own_fraction
    FROM listed
    GROUP BY scenario, species, year, stock
),

ruled AS (
    SELECT
        sampled.*,
        sum(handed_in * own_fraction) OVER study / nullif(sum(handed_in) OVER study, 0) AS average,
        as_number(rule_for(rules.rule, 'reported_fraction', sampled.species)) AS given,
        rule_for(rules.rule, 'reported_fractions', sampled.species) = 'by stock' AS is_by_stock,
        coalesce(rules.rule['reported_fraction_from_stock'], sampled.stock) AS lender
    FROM sampled
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = sampled.scenario AND rules.stock IS NOT DISTINCT FROM sampled.stock
            AND year BETWEEN rules.first_year AND rules.last_year
    WINDOW study AS (PARTITION BY sampled.scenario, species, year)
)

SELECT
    ruled.scenario,
    ruled.species,
    ruled.year,
    ruled.stock,  -- The stock; empty for recaptures in the fisheries of release.
    ruled.handed_in AS reported,  -- Tags handed in from its sampled catches.
    ruled.estimated,  -- Tags estimated to be in them.
    ruled.own_fraction,  -- The one over the other, and at most 1.
    average,  -- The weighted average of all the sampled stocks.
    coalesce(given, lent.own_fraction, average) AS fraction,  -- The fraction in use.
    CASE WHEN given IS NOT NULL THEN 'assumed' WHEN lent.own_fraction IS NOT NULL THEN 'by stock'
        WHEN average IS NOT NULL THEN 'average' END AS method,
    CASE WHEN method = 'by stock' THEN lent.stock END AS sampled_stock  -- By stock, whose samples it comes from.
FROM ruled
LEFT JOIN sampled AS lent
    ON
        lent.scenario = CASE WHEN is_by_stock THEN ruled.scenario END AND lent.year = ruled.year
        AND lent.species IS NOT DISTINCT FROM ruled.species AND lent.stock IS NOT DISTINCT FROM lender

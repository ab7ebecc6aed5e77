-- The share of the tags in each stock's catch that is handed in. Where the catch was sampled, it is the tags reported
-- over the tags estimated, and at most 1. The average weights these by the tags reported.
-- A stock takes the first of: the assumption reported_fraction; its own or its lender's, if reported_fractions is
-- by stock; the average.
-- Method: Eggers, Rowell and Barrett 1991, ADF&G Fishery Research Bulletin 91-01.
-- Key: scenario, species, year, stock
WITH listed AS (
    SELECT scenario, species, year, stock, reported, tags FROM tags_in_catch WHERE is_used
    UNION ALL
    SELECT DISTINCT scenario, species, year, stock, NULL, NULL
    FROM recovery_tally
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

with_lender AS (
    SELECT
        sampled.*,
        sum(handed_in * own_fraction) OVER study / nullif(sum(handed_in) OVER study, 0) AS average,
        as_number(rule_for(rules.rule, 'reported_fraction', sampled.species)) AS given,
        rule_for(rules.rule, 'reported_fractions', sampled.species) = 'by stock' AS is_by_stock,
        coalesce(rules.rule['reported_fraction_from_stock'], sampled.stock) AS lender
    FROM sampled
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = sampled.scenario AND rules.stock IS NOT DISTINCT FROM sampled.stock AND rules.year = sampled.year
    WINDOW study AS (PARTITION BY sampled.scenario, species, sampled.year)
)

SELECT
    with_lender.scenario,
    with_lender.species,
    with_lender.year,
    with_lender.stock,  -- The stock; empty for recaptures in the fisheries of release.
    with_lender.handed_in AS reported,  -- Tags handed in from its sampled catches.
    with_lender.estimated,  -- Tags estimated to be in them.
    with_lender.own_fraction,  -- The one over the other, and at most 1.
    average,  -- The weighted average of all the sampled stocks.
    coalesce(given, lent.own_fraction, average) AS fraction,  -- The fraction in use.
    CASE WHEN given IS NOT NULL THEN 'assumed' WHEN lent.own_fraction IS NOT NULL THEN 'by stock'
        WHEN average IS NOT NULL THEN 'average' END AS method,
    CASE WHEN method = 'by stock' THEN lent.stock END AS sampled_stock  -- By stock, whose samples it comes from.
FROM with_lender
LEFT JOIN sampled AS lent
    ON
        lent.scenario = CASE WHEN is_by_stock THEN with_lender.scenario END AND lent.year = with_lender.year
        AND lent.species IS NOT DISTINCT FROM with_lender.species AND lent.stock IS NOT DISTINCT FROM lender

-- The chi-square test that all sampled catches have one reported fraction: that assumed for all stocks, or else the average.
-- A sample is expected to hold the tags reported, over that fraction, times the share of the catch examined.
-- The degrees of freedom are one fewer than the catches with reported tags.
-- Method: Eggers, Rowell and Barrett 1991, Tables 2 and 3.
-- Key: scenario, species, year, stock, area
WITH expected AS (
    SELECT
        sample.*,
        coalesce(as_number(rule_for(rules.rule, 'reported_fraction', sample.species)), study.average) AS fraction,
        examined / caught AS share_examined,
        reported / fraction * share_examined AS tags_expected,
        ratio(power(tags_found - tags_expected, 2), tags_expected) AS contribution
    FROM tags_in_catch AS sample
    INNER JOIN (SELECT DISTINCT scenario, species, year, average FROM reported_fraction) AS study
        ON study.scenario = sample.scenario AND study.year = sample.year AND study.species IS NOT DISTINCT
        FROM sample.species
    LEFT JOIN yearly_rule AS rules ON rules.scenario = sample.scenario AND rules.stock IS NULL AND rules.year = sample.year
    WHERE is_used
),

tested AS (
    SELECT *, sum(contribution) OVER study AS chi_square, count(contribution) OVER study - 1 AS df
    FROM expected
    WINDOW study AS (PARTITION BY scenario, species, year)
)

SELECT
    scenario,
    species,
    year,
    stock,  -- The stock; empty for the fisheries of release.
    area,  -- The area; empty for all of the stock's.
    share_examined,  -- Share of the catch examined.
    reported,  -- Tags handed in from the whole catch.
    tags_found,  -- Tags found in the sample.
    tags_expected,  -- Tags expected in it.
    contribution,  -- This catch's part of the statistic.
    fraction,  -- The reported fraction that is tested.
    chi_square,  -- The statistic, over all the catches.
    df,
    chi_square_p_value(chi_square, df) AS p_value
FROM tested

-- The ages of a mixed catch by period, where it is split by age as well as by stock.
-- Ages for a whole year that do not come from its pooled samples are drawn in age_composition.
-- Redraws: period_age_share.proportion
-- Key: fishery, species, year, period, age
-- Keeps the total within: fishery, species, year, period
SELECT
    fishery, species, year, period, age, 'age samples' AS source, part['source'] AS error,
    part['size'] / proportion AS cv, 'ages of ' || fishery AS subject
FROM (
    SELECT *, unnest(errors) AS part FROM period_age_share
    SEMI JOIN (SELECT DISTINCT fishery, year FROM catch_stratum WHERE age IS NOT NULL) AS split
    USING (fishery, year)
) AS parts
WHERE proportion > 0 AND NOT contains(part['source'], '|season|')

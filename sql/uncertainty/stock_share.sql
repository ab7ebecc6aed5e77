-- Estimated stock shares, with the errors that they share.
-- Redraws: sampled_share.proportion
-- Key: fishery, species, year, period, age, stock
-- Keeps the total within: fishery, species, year, period, age
SELECT
    fishery, species, year, period, age, stock, 'stock shares' AS source, part['source'] AS error,
    part['size'] / proportion AS cv, 'stock shares in ' || fishery AS subject
FROM (
    SELECT *, unnest(coalesce(errors, [{'source': '', 'size': NULL}])) AS part FROM sampled_share
) AS parts
WHERE proportion > 0

-- Every tag that was handed in, counted by where it was released and what became of it.
-- Key: scenario, species, year, fishery, fate, stock
SELECT
    scenario,
    species,
    year,  -- Year of release.
    fishery,  -- Where it was released.
    fate,  -- terminal or recaptured, if it is used; otherwise why it is not.
    stock,
    sum(fish) AS tags  -- Tags.
FROM assigned_recovery
GROUP BY ALL

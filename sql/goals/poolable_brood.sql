-- The broods that a hierarchical fit can pool, with their stock's species.
-- Key: scenario, stock, brood_year
SELECT
    scenario,
    stock,
    brood_year,
    species,
    spawners,
    recruits,
    sqrt(brood_year - 1800) * ln(spawners) + ln(brood_year - 1800) * ln(recruits) AS checksum  -- It changes if the brood does.
FROM spawner_recruit
INNER JOIN stock USING (stock)
WHERE left_out IS NULL

--: @main recruits
--: spawners, recruits = {column}

-- Each brood as a spawner-recruit fit sees it, with the reason if it cannot be used.
-- Key: scenario, stock, brood_year
SELECT
    scenario,
    stock,
    brood_year,
    spawners,
    recruits,
    spawners_se,
    CASE
        WHEN spawners IS NULL THEN 'spawners unknown'
        WHEN NOT is_complete AND return_in_escapement IS NOT NULL THEN 'no mortality rate'
        WHEN NOT is_complete THEN 'incomplete'
        WHEN spawners <= 0 THEN 'no spawners'
        WHEN recruits <= 0 THEN 'no recruits'
    END AS left_out
FROM brood_table

--: @main recruits
--: left_out
--:   "A fit needs a complete brood, with spawners and recruits over zero."
--:   spawners <- spawners if left_out IN ('spawners unknown', 'no spawners')
--:   recruits <- recruits if left_out NOT IN ('spawners unknown', 'no spawners')

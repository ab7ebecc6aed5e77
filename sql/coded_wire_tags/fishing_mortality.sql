-- Each tagged stock's fish by brood, age and fishery: landed or escaped, and dead after being let go.
-- Deaths after release are the encounters times the assumption release_mortality. Release groups are taken as independent.
-- Key: scenario, stock, brood_year, total_age, fishery, is_escapement
WITH part AS (
    SELECT scenario, stock, brood_year, total_age, fishery, is_escapement, fish, se, 0 AS encounters,
        false AS is_encounter
    FROM stock_release
    INNER JOIN contribution USING (tag_code, brood_year)
    UNION ALL
    SELECT scenario, stock, year - total_age, total_age, fishery, false, 0, 0, fish, true
    FROM encounter
    CROSS JOIN scenario
),

in_fishery AS (
    SELECT
        scenario,
        stock,
        brood_year,
        total_age,
        fishery,
        is_escapement,
        strict_sum(fish) AS fish,
        sqrt(strict_sum(se * se)) AS se,
        strict_sum(encounters) AS reported_encounters,
        bool_or(is_encounter) AS has_encounters
    FROM part
    GROUP BY scenario, stock, brood_year, total_age, fishery, is_escapement
)

SELECT
    in_fishery.scenario,
    in_fishery.stock,
    brood_year,
    total_age,
    fishery,
    is_escapement,  -- True for a hatchery or spawning ground.
    coalesce(rules.rule['terminal_fishery|' || fishery] = 'yes', false) AS is_terminal,  -- True if it takes only maturing fish.
    fish,  -- Fish landed, or escaped.
    se,
    CASE
        WHEN has_encounters OR is_escapement THEN reported_encounters
        ELSE fish * coalesce(as_number(rule_for(rules.rule, 'encounter_ratio', fishery)), 0)
    END AS encounters,  -- Fish caught and let go.
    CASE WHEN encounters = 0 THEN 0 ELSE encounters * as_number(rule_for(rules.rule, 'release_mortality', fishery)) END
        AS incidental_deaths  -- Those of them that died.
FROM in_fishery
LEFT JOIN yearly_rule AS rules
    ON rules.scenario = in_fishery.scenario AND rules.stock = in_fishery.stock AND rules.year = in_fishery.brood_year

--: @shows has_encounters
--:
--: fish = sum(release_group)
--:   release_group <- contribution.fish by brood_year, total_age, fishery, is_escapement
--:       where that.tag_code IN (SELECT tag_code FROM by_scenario.stock_release WHERE scenario = this.scenario
--:       AND stock = this.stock)
--:   under tag_code by year=brood_year
--:
--: encounters = sum(reported) if has_encounters OR is_escapement
--:   reported <- encounter.fish by stock, fishery, year=brood_year + total_age, total_age if NOT is_escapement
--: encounters = landed * sum(encounter_ratio)
--:   landed <- fish; encounter_ratio <- assumption.encounter_ratio by year=brood_year, fishery
--:
--: incidental_deaths = encounters if encounters = 0
--: incidental_deaths = encounters * release_mortality
--:   release_mortality <- assumption.release_mortality by year=brood_year, fishery

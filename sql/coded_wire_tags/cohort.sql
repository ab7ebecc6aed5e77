-- Cohort analysis of each tagged brood, worked back from its oldest age. Each year at sea has natural deaths,
-- then ocean fishing, then maturation. The ages are those that have an ocean_survival or an adult_equivalent.
-- An age is unknown if no recoveries at all are loaded for its year, and so then are the younger ages' figures.
-- Method: Chinook Technical Committee of the Pacific Salmon Commission, as described by McPherson and Carlile 1997.
-- Key: scenario, stock, brood_year, total_age
WITH fate AS (
    SELECT
        scenario, stock, brood_year, total_age,
        CASE WHEN is_escapement THEN fish ELSE 0 END AS escaped,
        CASE WHEN is_terminal AND NOT is_escapement THEN fish ELSE 0 END AS terminal_landed,
        CASE WHEN is_terminal THEN incidental_deaths ELSE 0 END AS terminal_incidental,
        CASE WHEN is_terminal OR is_escapement THEN 0 ELSE fish END AS ocean_landed,
        CASE WHEN is_terminal THEN 0 ELSE incidental_deaths END AS ocean_incidental,
        false AS is_assumed
    FROM fishing_mortality
    UNION ALL
    SELECT ages.scenario, ages.stock, brood_year, ages.item::INTEGER, 0, 0, 0, 0, 0, true
    FROM assumption_in_force AS ages
    INNER JOIN stock_release AS released
        ON
            released.scenario = ages.scenario AND released.stock = ages.stock
            AND released.brood_year BETWEEN ages.first_year AND ages.last_year
    WHERE ages.name IN ('ocean_survival', 'adult_equivalent') AND ages.value IS NOT NULL
),

by_age AS (
    SELECT
        scenario,
        stock,
        brood_year,
        total_age,
        CASE WHEN brood_year + total_age IN (SELECT year
        FROM cwt_recovery) AND count(COLUMNS('escaped|_landed|_incidental')) = count(*)
            THEN sum(COLUMNS('escaped|_landed|_incidental')) END
    FROM fate
    GROUP BY scenario, stock, brood_year, total_age
    QUALIFY bool_or(bool_or(is_assumed)) OVER (PARTITION BY scenario, stock, brood_year)
),

-- Survival across a missing age is unknown.
with_survival AS (
    SELECT
        by_age.*,
        as_number(rules.rule['adult_equivalent|' || total_age]) AS given_factor,
        CASE WHEN total_age - coalesce(lag(total_age) OVER younger, total_age - 1) = 1
            THEN as_number(rules.rule['ocean_survival|' || total_age]) END AS survival,
        escaped + terminal_landed + terminal_incidental AS mature,
        ocean_landed + ocean_incidental AS ocean_deaths
    FROM by_age
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = by_age.scenario AND rules.stock = by_age.stock AND rules.year = by_age.brood_year
    WINDOW younger AS (PARTITION BY by_age.scenario, by_age.stock, brood_year ORDER BY total_age)
),

-- Each fold runs from the oldest age down to this one, and carries its figure and the older age's survival.
abundance AS (
    SELECT
        *,
        list_reduce(
            list([mature + ocean_deaths, survival]) OVER older,
            lambda above, own: [own[1] + ratio(above[1], above[2]), own[2]]
        )[1] AS at_sea,
        CASE WHEN at_sea - ocean_deaths > 1e-9 THEN mature / (at_sea - ocean_deaths) WHEN at_sea IS NOT NULL THEN 1 END
            AS maturation_rate
    FROM with_survival
    WINDOW older AS (PARTITION BY scenario, stock, brood_year ORDER BY total_age DESC)
)

SELECT
    scenario,
    stock,
    brood_year,
    total_age,
    survival,  -- Share of the fish at sea that survived natural deaths into this age.
    at_sea,  -- Fish alive at sea, before this age's fishing.
    ocean_landed,  -- Fish landed at sea.
    ocean_incidental,  -- Fish that died at sea after being let go.
    terminal_landed,  -- Maturing fish landed.
    terminal_incidental,  -- Maturing fish that died after being let go.
    escaped,  -- Fish that escaped.
    ratio(ocean_deaths, at_sea) AS ocean_harvest_rate,  -- Share of the fish at sea that fishing killed.
    ratio(mature - escaped, mature) AS terminal_harvest_rate,  -- Share of the maturing fish that fishing killed.
    maturation_rate,  -- Share of the survivors of ocean fishing that matured.
    coalesce(given_factor, list_reduce(
        list([maturation_rate, survival]) OVER older,
        lambda above, own: [own[1] + (1 - own[1]) * above[2] * above[1], own[2]]
    )[1]) AS adult_equivalent  -- Chance that a fish at sea at this age would spawn if there were no fishing.
FROM abundance
WINDOW older AS (PARTITION BY scenario, stock, brood_year ORDER BY total_age DESC)

--: @main at_sea
--: @shows given_factor, mature
--:
--: survival = assumed
--:   assumed <- assumption.ocean_survival by year=brood_year, item=total_age
--:
--: at_sea = mature + ocean_landed + ocean_incidental + sum(a_year_older / survival)
--:   "The fish that matured or were killed at this age, and those that lived to the next."
--:   a_year_older <- cohort.at_sea by stock, brood_year, total_age=total_age + 1
--:   survival <- cohort.survival by stock, brood_year, total_age=total_age + 1
--:
--: terminal_landed, ocean_landed = sum(fishery)
--:   fishery <- fishing_mortality.fish by stock, brood_year, total_age, is_escapement=false
--:       where that.is_terminal = starts_with('{column}', 'terminal')
--:   under terminal_fishery by year=brood_year
--:
--: terminal_incidental, ocean_incidental = sum(fishery)
--:   fishery <- fishing_mortality.incidental_deaths by stock, brood_year, total_age, is_escapement=false
--:       where that.is_terminal = starts_with('{column}', 'terminal')
--:
--: escaped = sum(escaped)
--:   "It is unknown if no recoveries at all are loaded for its year."
--:   escaped <- fishing_mortality.fish by stock, brood_year, total_age, is_escapement=true
--:   under ocean_survival by year=brood_year, item=total_age; adult_equivalent by year=brood_year, item=total_age
--:
--: maturation_rate = 1 if at_sea - ocean_landed - ocean_incidental <= 1e-9
--:   "No fish are left at sea."
--:   from at_sea
--: maturation_rate = mature / (at_sea - ocean_landed - ocean_incidental)
--:
--: adult_equivalent = assumed if given_factor IS NOT NULL
--:   assumed <- assumption.adult_equivalent by year=brood_year, item=total_age
--: adult_equivalent
--:   "The chance of spawning at this age or a later one, if there were no fishing."
--:   maturation_rate <- cohort.maturation_rate by stock, brood_year where that.total_age >= this.total_age
--:   survival <- cohort.survival by stock, brood_year where that.total_age > this.total_age
--:
--: mature = escaped + landed + incidental
--:   landed <- terminal_landed; incidental <- terminal_incidental

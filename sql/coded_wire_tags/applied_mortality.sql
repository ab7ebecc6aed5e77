-- The mortality rates that each wild brood takes from an indicator stock, scaled and borrowed as assumptions say.
-- The scaler is given, or is the mean wild rate over the mean indicator rate in the broods that have both.
-- A scaled rate of 100% or more is unknown.
-- Method: McPherson and Carlile 1997, ADF&G Regional Information Report 1J97-06.
-- Key: scenario, stock, brood_year
WITH borrower AS (
    SELECT
        scenario,
        stock,
        year AS brood_year,
        rule['rates_from_stock'] AS indicator,
        try_cast(as_number(rule['rates_from_brood']) AS INTEGER) AS lending_brood,
        rule['scale_rates_to'] AS wild,
        as_number(rule['rate_scaler']) AS given_scaler
    FROM yearly_rule
    WHERE rule['rates_from_stock'] IS NOT NULL
),

compared AS (
    SELECT scenario, indicator, wild, ratio(avg(of_wild.mortality_rate), avg(of_indicator.mortality_rate)) AS scaler
    FROM (SELECT DISTINCT scenario, indicator, wild FROM borrower) AS pair
    INNER JOIN (SELECT *, stock AS wild FROM brood_mortality) AS of_wild USING (scenario, wild)
    INNER JOIN (SELECT *, stock AS indicator FROM brood_mortality) AS of_indicator
        USING (scenario, indicator, brood_year)
    WHERE of_wild.mortality_rate + of_indicator.mortality_rate IS NOT NULL
    GROUP BY scenario, indicator, wild
),

scaled AS (
    SELECT
        borrower.*,
        lent.brood_year AS indicator_brood,
        lent.landed_rate,
        lent.mortality_rate,
        coalesce(given_scaler, CASE WHEN borrower.wild IS NULL THEN 1 ELSE compared.scaler END) AS factor,
        CASE WHEN factor * lent.mortality_rate < 1 THEN factor END AS usable_factor
    FROM borrower
    INNER JOIN brood_mortality AS lent
        ON
            lent.scenario = borrower.scenario AND lent.stock = borrower.indicator
            AND lent.brood_year = coalesce(borrower.lending_brood, borrower.brood_year)
    LEFT JOIN compared
        ON compared.scenario = borrower.scenario AND compared.indicator = borrower.indicator AND compared.wild = borrower.wild
)

SELECT
    scenario,
    stock,
    brood_year,
    indicator,  -- The stock whose rates are taken.
    indicator_brood,  -- The brood whose rates are taken.
    scaled.mortality_rate AS indicator_rate,  -- Its rate, before scaling.
    factor AS scaler,  -- What the rates are multiplied by.
    usable_factor * scaled.landed_rate AS landed_rate,
    usable_factor * (scaled.mortality_rate - scaled.landed_rate) AS incidental_rate,
    usable_factor * scaled.mortality_rate AS mortality_rate
FROM scaled

--: @main mortality_rate
--: @shows wild
--:
--: scaler = assumed given assumed
--:   assumed <- assumption.rate_scaler by year=brood_year
--: scaler = 1 if wild IS NULL
--:   "The rates are not scaled."
--:   under scale_rates_to by year=brood_year
--: scaler = scaler
--:   scaler <- /compared.scaler by indicator, wild
--:   under scale_rates_to by year=brood_year
--:
--: mortality_rate, landed_rate, incidental_rate = indicator_rate * scaler
--:   "The rate of the indicator stock, scaled."
--:   indicator_rate <- brood_mortality.{column} by stock=indicator, brood_year=indicator_brood
--:   under rates_from_stock by year=brood_year; rates_from_brood by year=brood_year
--:
--: @compared key indicator, wild
--: @compared shows list(brood_year) AS broods
--: compared.scaler = mean(wild_rate) / mean(indicator_rate)
--:   "Over the broods that have both rates."
--:   wild_rate <- brood_mortality.mortality_rate by stock=wild where list_contains(this.broods, that.brood_year)
--:   indicator_rate <- brood_mortality.mortality_rate by stock=indicator
--:       where list_contains(this.broods, that.brood_year)

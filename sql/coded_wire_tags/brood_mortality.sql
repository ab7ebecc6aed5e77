-- The share of each brood's return that fishing killed, in adult equivalents: as reported, or else from its cohort.
-- A cohort gives no rate until every age is known, or if none of its tags was found in the escapement.
-- Key: scenario, stock, brood_year
WITH cohort_total AS (
    SELECT
        scenario,
        stock,
        brood_year,
        strict_sum(terminal_landed + CASE WHEN ocean_landed = 0 THEN 0
            ELSE ocean_landed * adult_equivalent END) AS landed,
        strict_sum(terminal_incidental + CASE WHEN ocean_incidental = 0 THEN 0
            ELSE ocean_incidental * adult_equivalent END)
            AS incidental,
        landed + incidental + nullif(strict_sum(escaped), 0) AS adult_return
    FROM cohort
    GROUP BY scenario, stock, brood_year
),

candidate AS (
    SELECT
        scenario, stock, brood_year, adult_return, landed / adult_return AS landed_rate,
        (landed + incidental) / adult_return AS mortality_rate, 0 AS load_id
    FROM cohort_total
    UNION ALL
    SELECT
        scenario, stock, brood_year, NULL,
        -- The printed parts may miss the printed total by rounding.
        coalesce(mortality_rate * ratio(landed_rate, landed_rate + incidental_rate), landed_rate,
            mortality_rate - incidental_rate),
        coalesce(mortality_rate, landed_rate + incidental_rate), load_id
    FROM reported_mortality
    CROSS JOIN scenario
)

SELECT
    scenario,
    stock,
    brood_year,
    landed_rate,
    mortality_rate - landed_rate AS incidental_rate,
    mortality_rate,
    max(adult_return) OVER brood AS adult_return,  -- The cohort's deaths by fishing, in adult equivalents, plus its escapement.
    CASE WHEN load_id = 0 THEN 'cohort analysis' ELSE 'reported' END AS method
FROM candidate
WINDOW brood AS (PARTITION BY scenario, stock, brood_year)
QUALIFY row_number() OVER (brood ORDER BY mortality_rate IS NULL, load_id DESC) = 1

--: @main mortality_rate
--: @shows load_id
--:
--: landed_rate = landed / adult_return if load_id = 0
--:   landed <- /cohort_total.landed
--: landed_rate = mortality_rate * landed / (landed + incidental) given landed
--:   "The printed parts are rescaled to the printed total."
--:   landed <- reported_mortality.landed_rate by stock, brood_year, load_id
--:       where that.landed_rate + that.incidental_rate > 0
--:   incidental <- reported_mortality.incidental_rate by stock, brood_year, load_id
--: landed_rate = reported given reported
--:   reported <- reported_mortality.landed_rate by stock, brood_year, load_id where that.landed_rate IS NOT NULL
--: landed_rate = mortality_rate - incidental
--:   incidental <- reported_mortality.incidental_rate by stock, brood_year, load_id
--:
--: incidental_rate = mortality_rate - landed_rate
--:
--: mortality_rate = (landed + incidental) / adult_return if load_id = 0
--:   "From the cohort, in adult equivalents."
--:   landed, incidental <- /cohort_total.{role}
--: mortality_rate = reported given reported
--:   reported <- reported_mortality.mortality_rate by stock, brood_year, load_id where that.mortality_rate IS NOT NULL
--: mortality_rate = landed + incidental
--:   landed <- reported_mortality.landed_rate by stock, brood_year, load_id
--:   incidental <- reported_mortality.incidental_rate by stock, brood_year, load_id
--:
--: adult_return = landed + incidental + sum(escaped)
--:   landed, incidental <- /cohort_total.{role}
--:
--: cohort_total.landed, incidental = sum(terminal) + sum(ocean * adult_equivalent)
--:   terminal <- cohort.terminal_{column}
--:   ocean <- cohort.ocean_{column} where that.ocean_{column} IS DISTINCT FROM 0
--:   adult_equivalent <- cohort.adult_equivalent where that.ocean_{column} IS DISTINCT FROM 0

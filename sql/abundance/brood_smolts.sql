-- Each brood's smolts, from the stored estimates of the years in which they left and the assumption smolts_at_age.
-- They are unknown if any of those years has no estimate, or has shares that do not sum to 1. The shares are taken as exact.
-- Key: scenario, stock, brood_year
WITH estimated AS (
    SELECT * FROM modelled_estimate WHERE stage = 'smolt'
    QUALIFY result_id = max(result_id) OVER (PARTITION BY scenario, stock, year)
),

aged AS (
    SELECT
        scenario, stock, year, method, item::INTEGER AS smolt_age, year - smolt_age AS brood_year,
        CASE WHEN abs(sum(as_number(value)) OVER (PARTITION BY scenario, stock, year) - 1) < 0.011
            THEN fish * as_number(value) END AS smolts,
        se * as_number(value) AS se
    FROM yearly_assumption
    LEFT JOIN estimated USING (scenario, stock, year)
    WHERE name = 'smolts_at_age' AND as_number(value) > 0 AND stock IN (SELECT stock FROM estimated)
)

SELECT
    scenario,
    stock,
    brood_year,
    strict_sum(smolts) AS smolts,  -- Young fish that went to sea.
    sqrt(strict_sum(se * se)) AS se
FROM aged
GROUP BY scenario, stock, brood_year
HAVING count(method) > 0

--: smolts = sum(at_age) if smolts IS NOT NULL
--:   at_age <- /aged.smolts
--: smolts
--:   "Unknown: a year in which they left has no estimate, or shares that do not sum to 1."
--:   at_age <- /aged.smolts where that.method IS NOT NULL
--:
--: @aged key stock, year, smolt_age
--: aged.smolts = estimate * share
--:   estimate <- modelled_estimate.fish by stock, year, stage='smolt', method
--:   share <- assumption.smolts_at_age by item=smolt_age::VARCHAR

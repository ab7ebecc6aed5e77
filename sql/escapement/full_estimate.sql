-- The estimates of each year's whole run that need no survey index: reported, counted, or from marks.
-- Key: scenario, stock, year, method
-- Separate for each: stock
WITH loaded AS (
    SELECT stock, year, CASE quantity WHEN 'escapement' THEN 'reported' ELSE 'reported spawners' END AS method, fish, se, jacks
    FROM reported_total
    WHERE quantity IN ('escapement', 'spawners')
    UNION ALL
    SELECT stock, year, method, fish, se, 0 FROM mark_recapture_estimate
)

SELECT
    scenario.scenario,
    stock,
    year,
    method,
    CASE WHEN rule['count_jacks'] = 'no' THEN fish - jacks ELSE fish END AS fish,
    se,
    se IS NOT NULL AS has_count_error  -- False if the standard error is only that of filling gaps, or if there is none.
FROM loaded
CROSS JOIN scenario
LEFT JOIN yearly_rule USING (scenario, stock, year)
UNION ALL
SELECT scenario, stock, year, method, fish, se, has_count_error FROM counter_total

--: fish = estimate - jacks given jacks
--:   "Jacks do not count."
--:   estimate <- reported_total.fish by stock, year, quantity=if(method = 'reported', 'escapement', 'spawners')
--:   jacks <- reported_total.jacks by stock, year, quantity=if(method = 'reported', 'escapement', 'spawners')
--:       where this.fish < that.fish if method IN ('reported', 'reported spawners')
--:   under count_jacks
--: fish = estimate
--:   estimate <- reported_total.fish by stock, year, quantity='escapement' if method = 'reported'
--:   estimate <- reported_total.fish by stock, year, quantity='spawners' if method = 'reported spawners'
--:   estimate <- mark_recapture_estimate.fish; estimate <- counter_total.fish by stock, year, method
--:
--: se = se
--:   se <- reported_total.se by stock, year, quantity='escapement' if method = 'reported'
--:   se <- reported_total.se by stock, year, quantity='spawners' if method = 'reported spawners'
--:   se <- mark_recapture_estimate.se; se <- counter_total.se by stock, year, method

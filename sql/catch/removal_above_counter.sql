-- Fish of a stock caught above its counter, for every year that the assumption share_above_counter covers.
-- A year with no record of the fishery is unknown, unless the assumption missing_catch makes it zero.
-- Key: scenario, stock, fishery, year
-- Separate for each: stock
WITH recorded AS (
    SELECT
        scenario,
        stock,
        fishery,
        year,
        strict_sum(fish * share_above) AS fish,
        sqrt(strict_sum(power(se * share_above, 2))) AS se
    FROM shared_catch
    WHERE share_above > 0
    GROUP BY scenario, stock, fishery, year
),

expected AS (
    SELECT
        above.scenario,
        above.stock,
        above.fishery,
        above.year,
        CASE WHEN rule_for(rules.rule, 'missing_catch', above.fishery) = 'zero' THEN 0 END AS if_unrecorded
    FROM yearly_assumption AS above
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE above.name = 'share_above_counter' AND as_number(above.value) > 0
)

SELECT
    scenario,
    stock,
    fishery,
    year,
    CASE WHEN recorded.year IS NULL THEN expected.if_unrecorded ELSE recorded.fish END AS fish,
    CASE WHEN recorded.year IS NULL THEN expected.if_unrecorded ELSE recorded.se END AS se
FROM expected
LEFT JOIN recorded USING (scenario, stock, fishery, year)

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
    CASE WHEN recorded.year IS NULL THEN expected.if_unrecorded ELSE recorded.fish * coalesce(adult_share, 1) END AS fish,
    CASE WHEN recorded.year IS NULL THEN expected.if_unrecorded ELSE recorded.se * coalesce(adult_share, 1) END AS se
FROM expected
LEFT JOIN recorded USING (scenario, stock, fishery, year)
LEFT JOIN catch_makeup USING (scenario, stock, fishery, year)

--: above_counter <- shared_catch.share_above where that.share_above > 0
--: adult_share <- catch_makeup.adult_share where that.adult_share < 1
--:
--: fish = sum(catch * above_counter) * prod(adult_share) given catch
--:   catch <- shared_catch.fish where that.share_above > 0
--: fish = 0 if fish = 0
--:   "A catch with no record is taken to be no fish."
--:   under missing_catch by fishery; share_above_counter by fishery
--: fish
--:   "Unknown: there is no record of this catch. Load it, or set the assumption missing_catch."
--:   under missing_catch by fishery; share_above_counter by fishery
--:
--: se = sqrt(sum((catch_se * above_counter) ** 2)) * prod(adult_share) given catch_se
--:   catch_se <- shared_catch.se where that.share_above > 0
--: se = unrecorded
--:   unrecorded <- fish

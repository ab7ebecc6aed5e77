-- The catches that each stock has a part in, with the assumptions that say how large a part.
-- A stock has the whole of a catch that names it, and a part in a mixed catch of its species by assumption.
-- A stock of no stated species cannot be matched to a catch reported by several species: that part is unknown.
-- Key: scenario, fishery, species, year, stock, is_mixed
-- Separate for each: stock
WITH member AS (
    SELECT
        scenario,
        fishery,
        stock,
        year,
        bool_or(name = 'split_by_run_size' AND value = 'yes') AS by_run_size,
        max(as_number(value)) FILTER (WHERE name = 'stock_share') AS fixed_share,
        max(as_number(value)) FILTER (WHERE name = 'share_above_counter') AS share_above
    FROM yearly_assumption
    WHERE name IN ('split_by_run_size', 'stock_share', 'share_above_counter') AND value <> 'no'
    GROUP BY scenario, fishery, stock, year
),

caught AS (
    SELECT *, count(species) OVER (PARTITION BY fishery, year, stock) AS species_reported
    FROM fishery_catch
),

part AS (
    SELECT
        scenario.scenario,
        caught.fishery,
        caught.species,
        caught.year,
        caught.stock,
        false AS is_mixed,
        caught.fish,
        caught.se,
        1.0::DOUBLE AS fixed_share,
        false AS by_run_size,
        member.share_above
    FROM caught
    CROSS JOIN scenario
    LEFT JOIN member
        ON
            member.scenario = scenario.scenario AND member.fishery = caught.fishery
            AND member.stock = caught.stock AND member.year = caught.year
    WHERE caught.stock IS NOT NULL
    UNION ALL
    SELECT
        member.scenario,
        caught.fishery,
        caught.species,
        caught.year,
        member.stock,
        true,
        CASE WHEN stock.species IS NOT NULL OR caught.species_reported < 2 THEN caught.fish END,
        caught.se,
        -- A stock with only a share above its counter takes just that share.
        coalesce(member.fixed_share, CASE WHEN NOT member.by_run_size THEN member.share_above END),
        member.by_run_size AND member.fixed_share IS NULL,
        member.share_above
    FROM caught
    INNER JOIN member USING (fishery, year)
    LEFT JOIN stock ON stock.stock = member.stock
    WHERE caught.stock IS NULL AND coalesce(caught.species = stock.species, true)
)

SELECT
    part.scenario,
    part.fishery,
    part.species,
    part.year,
    part.stock,
    part.is_mixed,  -- True if the source names no stock.
    part.fish,  -- The whole catch, of which the stock has a part.
    coalesce(part.se, part.fish * as_number(rule_for(rules.rule, 'catch_cv', part.fishery))) AS se,
    part.fixed_share,  -- The stock's share, where it does not depend on run size.
    part.by_run_size,  -- True if the stock's share depends on its inriver run.
    coalesce(part.share_above, 0) AS share_above  -- Share of the catch taken from the stock above its counter.
FROM part
LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)

--: fish given catch if is_mixed AND fish IS NULL
--:   "Unknown: the catch is reported by several species, and the stock has none."
--:   catch <- fishery_catch.fish by fishery, species, year, stock=NULL where that.fish IS NOT NULL
--: fish = catch
--:   catch <- fishery_catch.fish by fishery, species, year, stock=CASE WHEN NOT is_mixed THEN stock END
--:
--: se = reported given reported
--:   reported <- fishery_catch.se by fishery, species, year, stock=CASE WHEN NOT is_mixed THEN stock END
--:       where that.se IS NOT NULL
--: se = catch * catch_cv
--:   catch <- fish; catch_cv <- assumption.catch_cv by fishery
--:
--: fixed_share = 1 if NOT is_mixed
--:   "The whole of a catch that names the stock."
--: fixed_share = assumed given assumed
--:   assumed <- assumption.stock_share by fishery
--: fixed_share if by_run_size
--:   "Unknown: the share is not fixed, but depends on the run."
--:   under split_by_run_size by fishery
--: fixed_share = above_counter
--:   above_counter <- share_above
--:   under split_by_run_size by fishery
--:
--: share_above = sum(assumed)
--:   assumed <- assumption.share_above_counter by fishery

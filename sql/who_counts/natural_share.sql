-- The share of each part of a run that is of natural origin, where it is not all: from the part's own marks, or else the run's.
-- Key: scenario, stock, year, part, fishery
-- Separate for each: stock
WITH marked AS (
    SELECT scenario, stock, year, 'catch' AS part, fishery, hatchery_share FROM catch_makeup
    UNION ALL
    SELECT scenario, stock, year, 'removals', NULL, hatchery_share FROM makeup WHERE source = 'removals'
),

of_stock AS (
    SELECT scenario, stock, bool_or(counts_all) AS counts_all FROM spawner_origin GROUP BY scenario, stock
)

SELECT
    own.scenario,
    own.stock,
    own.year,
    own.part,  -- spawners, catch, removals or whole run.
    own.fishery,  -- The fishery of a catch; empty for all fisheries together.
    1 - CASE WHEN own.part = 'spawners' THEN spawned.hatchery_share ELSE coalesce(marked.hatchery_share, run_share) END
        AS proportion  -- Share of natural origin.
FROM run_part AS own
LEFT JOIN of_stock USING (scenario, stock)
LEFT JOIN spawner_origin AS spawned USING (scenario, stock, year)
LEFT JOIN yearly_rule USING (scenario, stock, year)
LEFT JOIN marked
    ON
        marked.scenario = own.scenario AND marked.stock = own.stock AND marked.year = own.year AND marked.part = own.part
        AND marked.fishery IS NOT DISTINCT FROM own.fishery
WHERE
    own.fish > 0 AND rule['count_hatchery_fish'] IS DISTINCT FROM 'yes'
    AND coalesce(NOT of_stock.counts_all, marked.hatchery_share > 0)

--: @shows marked.hatchery_share IS NOT NULL AS is_marked
--: proportion = 1 - hatchery_share
--:   "Only fish of natural origin are recruits."
--:   hatchery_share <- spawner_origin.hatchery_share if part = 'spawners'
--:   hatchery_share <- spawner_origin.run_share if part <> 'spawners' AND NOT is_marked
--:   hatchery_share <- catch_makeup.hatchery_share if is_marked
--:   hatchery_share <- makeup.hatchery_share by stock, year, source=part if is_marked AND part = 'removals'
--:   under count_hatchery_fish

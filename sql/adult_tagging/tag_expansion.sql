-- Reported tags, expanded step by step to the tagged fish that they stand for.
-- They are divided by the exploitation rate of their area (or else their stock), by the reported fraction, and by the
-- survival (1 - K) exp(-J days). K and J are those of the stored composition, so the last step waits for `compose tags`.
-- Method: Eggers, Rowell and Barrett 1991, ADF&G Fishery Research Bulletin 91-01, equations 1 to 7.
-- Key: scenario, species, year, fishery, stock, area
WITH tallied AS (
    SELECT scenario, species, year, fishery, stock, min(area) AS area, sum(fish) AS reported
    FROM assigned_recovery AS recovery
    WHERE fate IN ('terminal', 'recaptured')
    GROUP BY scenario, species, year, fishery, stock, name_key(recovery.area)
),

loss AS (
    SELECT
        scenario, species, year, fishery,
        max(estimate) FILTER (WHERE quantity = 'immediate_mortality') AS immediate_mortality,
        max(estimate) FILTER (WHERE quantity = 'delayed_rate') AS delayed_rate
    FROM composition_in_force
    INNER JOIN result_tag_loss USING (result_id)
    GROUP BY ALL
)

SELECT
    tags.scenario,
    tags.species,
    tags.year,
    tags.fishery,  -- Where the tags were released.
    tags.stock,  -- The stock; empty for recaptures in the fisheries of release.
    tags.area,  -- Where they were recovered.
    tags.reported,  -- Tags handed in.
    CASE WHEN tags.stock IS NULL THEN 1
        ELSE coalesce(own.rate, whole.rate, as_number(rules.rule['exploitation_rate']))
    END AS exploitation_rate,
    CASE WHEN tags.stock IS NULL THEN 'recaptured' WHEN own.rate IS NOT NULL THEN 'area'
        WHEN whole.rate IS NOT NULL THEN 'stock' WHEN rules.rule['exploitation_rate'] IS NOT NULL THEN 'assumed'
    END AS rate_of,  -- Whose exploitation rate it is.
    ratio(tags.reported, exploitation_rate) AS in_run,  -- Tags that would have been handed in had the whole run been caught.
    fraction.fraction AS reported_fraction,  -- Share of caught tags that is handed in.
    ratio(in_run, fraction.fraction) AS arrived,  -- Tagged fish that reached the area.
    travel.travel_days,  -- Days from release to recovery.
    (1 - immediate_mortality) * exp(-delayed_rate * CASE WHEN delayed_rate = 0 THEN 0 ELSE travel.travel_days END)
        AS survival,  -- Share of tagged fish that lived, and kept the tag, that long.
    ratio(arrived, survival) AS released  -- Tagged fish at release.
FROM tallied AS tags
LEFT JOIN (SELECT stock, year, area, exploitation_rate AS rate FROM area_run) AS own
    ON own.stock = tags.stock AND own.year = tags.year AND name_key(own.area) = name_key(tags.area)
LEFT JOIN (SELECT scenario, stock, year, exploitation_rate AS rate FROM terminal_run) AS whole
    ON whole.scenario = tags.scenario AND whole.stock = tags.stock AND whole.year = tags.year
LEFT JOIN yearly_rule AS rules
    ON rules.scenario = tags.scenario AND rules.stock = tags.stock AND rules.year = tags.year
LEFT JOIN reported_fraction AS fraction
    ON
        fraction.scenario = tags.scenario AND fraction.year = tags.year
        AND fraction.species IS NOT DISTINCT FROM tags.species AND fraction.stock IS NOT DISTINCT FROM tags.stock
LEFT JOIN travel_time AS travel
    ON
        travel.scenario = tags.scenario AND travel.year = tags.year AND travel.fishery = tags.fishery
        AND travel.species IS NOT DISTINCT FROM tags.species AND travel.stock IS NOT DISTINCT FROM tags.stock
LEFT JOIN loss
    ON
        loss.scenario = tags.scenario AND loss.year = tags.year AND loss.fishery = tags.fishery
        AND loss.species IS NOT DISTINCT FROM tags.species

--: exploitation_rate = 1 if stock IS NULL
--:   "Recaptures are not expanded."
--: exploitation_rate = rate
--:   rate <- area_run.exploitation_rate by stock, year where name_key(that.area) = name_key(this.area)
--:       if rate_of = 'area'
--:   rate <- terminal_run.exploitation_rate if coalesce(rate_of = 'stock', true)
--:   rate <- assumption.exploitation_rate if rate_of = 'assumed'

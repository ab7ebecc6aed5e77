-- The recoveries that count: those whose tag was read, once each, without the volunteered fish of sample type 5.
-- Each stands for its reported estimated number; else its stratum's; else catch over sample, raised for lost heads and tags.
-- Volunteered fish (sample types 2, 3 and 6) are never expanded in that last way: they need a reported estimate.
-- A stratum whose catch is less than half its sample has no known catch.
-- Key: agency, year, recovery_id
-- Stored: no
WITH stratum AS (
    SELECT
        agency,
        year,
        catch_sample_id,
        coalesce(
            estimated_number,
            CASE WHEN caught >= sampled / 2 THEN ratio(caught, sampled) END
            * coalesce(ratio(heads_taken, heads_processed), 1) * coalesce(ratio(tags_found,
                tags_read), 1)
        ) AS estimated_number,
        cwt_sample.estimated_number IS NOT NULL AS is_reported,
        power(ratio(caught_se, caught), 2) AS catch_cv_squared
    FROM cwt_sample
    QUALIFY load_id = max(load_id) OVER (PARTITION BY agency, year, catch_sample_id)
),

later AS (
    SELECT agency, year, recovery_id, load_id FROM cwt_recovery WHERE load_id > (SELECT min(load_id) FROM cwt_recovery)
)

SELECT
    tag.agency,
    tag.year,
    tag.recovery_id,  -- The agency's identifier of the fish.
    tag.tag_code,
    tag.fishery,
    tag.is_escapement,  -- True for a fish found at a hatchery or on the spawning grounds.
    tag.is_selective,  -- True if the fishery kept only clipped fish.
    tag.catch_sample_id,
    coalesce(
        tag.estimated_number,
        CASE WHEN tag.sample_type NOT IN (2, 3, 4, 6) OR (tag.sample_type <> 4 AND is_reported) THEN stratum.estimated_number END
    ) AS estimated_number,  -- Tagged fish that it stands for.
    stratum.catch_cv_squared,  -- Squared CV of its stratum's catch; empty if that is exact.
    tag.load_id,
    tag.sheet,
    tag.line,
    tag.is_electronic IS TRUE AS is_electronic  -- True if fish were screened for wire, clipped or not.
FROM cwt_recovery AS tag
ANTI JOIN later
    ON later.agency = tag.agency AND later.year = tag.year AND later.recovery_id = tag.recovery_id
        AND later.load_id > tag.load_id
LEFT JOIN stratum ON stratum.agency = tag.agency AND stratum.year = tag.year
    AND stratum.catch_sample_id = tag.catch_sample_id
WHERE tag.tag_status = 1 AND tag.sample_type <> 5 AND tag.tag_code IS NOT NULL

--: estimated_number = reported given reported
--:   reported <- cwt_recovery.estimated_number by source, recovery_id where that.estimated_number IS NOT NULL
--: estimated_number = stratum
--:   stratum <- /stratum.estimated_number by agency, year, catch_sample_id
--:   tag <- cwt_recovery.tag_code by source, recovery_id
--:
--: @stratum key agency, year, catch_sample_id
--: @stratum shows load_id
--: stratum.estimated_number = reported given reported
--:   reported <- cwt_sample.estimated_number by agency, year, catch_sample_id, load_id
--:       where that.estimated_number IS NOT NULL
--: stratum.estimated_number = caught / sampled * prod(heads_taken / heads_processed) * prod(tags_found / tags_read)
--:   "The catch over the sample, raised for lost heads and tags."
--:   caught, sampled <- cwt_sample.{role} by agency, year, catch_sample_id, load_id
--:   heads_taken, heads_processed <- cwt_sample.{role} by agency, year, catch_sample_id, load_id
--:       where ratio(that.heads_taken, that.heads_processed) IS NOT NULL
--:   tags_found, tags_read <- cwt_sample.{role} by agency, year, catch_sample_id, load_id
--:       where ratio(that.tags_found, that.tags_read) IS NOT NULL

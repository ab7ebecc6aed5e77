-- Each tag code's release, from the latest load that has it, with the share of its fish that a sampler can find.
-- That is the tagged and clipped fish over all that were released, or all the tagged if none was clipped;
-- in a fishery that keeps only clipped fish, it is over the clipped fish. Electronic detection finds every tagged fish.
-- Key: tag_code
SELECT
    tag_code,
    stock,  -- The stock that the release names.
    species,
    brood_year,
    origin,  -- The source's name for where the parents came from.
    coalesce(released, ratio(tagged, cwt_release.tagged_fraction)) AS released,  -- All fish of the group.
    nullif(coalesce(cwt_release.tagged_fraction, ratio(coalesce(nullif(tagged_clipped, 0), tagged), released)), 0)
        AS tagged_fraction,  -- Share of the group that carries the tag.
    nullif(ratio(tagged_clipped, released_clipped), 0) AS clipped_fraction,  -- Share of its clipped fish that do.
    coalesce(inverse_fraction_variance, 0) AS inverse_fraction_variance,  -- Variance of 1 / tagged_fraction; 0 if it is counted.
    nullif(coalesce(cwt_release.tagged_fraction, ratio(tagged, released)), 0) AS wired_fraction  -- Share that electronic detection finds.
FROM cwt_release
QUALIFY load_id = max(load_id) OVER (PARTITION BY tag_code)

--: @shows load_id
--: tagged <- cwt_release.tagged by tag_code, load_id
--:
--: released = reported given reported
--:   reported <- cwt_release.released by tag_code, load_id where that.released IS NOT NULL
--: released = tagged / fraction
--:   fraction <- cwt_release.tagged_fraction by tag_code, load_id
--:
--: tagged_fraction = reported given reported
--:   reported <- cwt_release.tagged_fraction by tag_code, load_id where that.tagged_fraction IS NOT NULL
--: tagged_fraction = tagged_clipped / released given tagged_clipped
--:   tagged_clipped <- cwt_release.tagged_clipped by tag_code, load_id where that.tagged_clipped > 0
--:   released <- cwt_release.released by tag_code, load_id
--: tagged_fraction = tagged / released
--:   released <- cwt_release.released by tag_code, load_id
--:
--: clipped_fraction = tagged_clipped / released_clipped
--:   tagged_clipped, released_clipped <- cwt_release.{role} by tag_code, load_id
--:
--: wired_fraction = reported given reported
--:   reported <- cwt_release.tagged_fraction by tag_code, load_id where that.tagged_fraction IS NOT NULL
--: wired_fraction = tagged / released
--:   "Fish were screened for wire, so the tagged fish with no clip are found too."
--:   released <- cwt_release.released by tag_code, load_id

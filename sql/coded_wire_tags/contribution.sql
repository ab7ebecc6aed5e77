-- Each release group's fish in each fishery and year: the tagged fish that its recoveries stand for, over its tagged fraction.
-- It is unknown if the code has no release, or if any recovery has no estimated number.
-- The variance holds the error of sampling, and of the catch and the tagged fraction where these are estimates.
-- Method: as in ADF&G's R package cwtr.
-- Key: tag_code, fishery, year, is_escapement
WITH by_stratum AS (
    SELECT
        tag_code,
        fishery,
        year,
        is_escapement,
        is_selective,
        is_electronic,
        -- Only strata whose catch is an estimate need to be kept apart.
        CASE WHEN catch_cv_squared > 0 THEN agency || '|' || catch_sample_id END AS stratum,
        coalesce(any_value(catch_cv_squared), 0) AS catch_cv_squared,
        count(*) AS recoveries,
        count(estimated_number) AS expanded,
        sum(estimated_number) AS tagged_fish,
        sum(estimated_number * estimated_number) AS squares
    FROM read_tag
    GROUP BY tag_code, fishery, year, is_escapement, is_selective, is_electronic, stratum
),

raised AS (
    SELECT
        by_stratum.*,
        release_group.species,
        release_group.brood_year,
        release_group.origin,
        CASE
            WHEN is_selective THEN coalesce(clipped_fraction, tagged_fraction)
            WHEN is_electronic THEN wired_fraction
            ELSE tagged_fraction
        END AS fraction,
        CASE WHEN expanded = recoveries THEN tagged_fish / fraction END AS fish,
        greatest(squares / (fraction * fraction) - tagged_fish / fraction, 0) AS sampling_variance,
        inverse_fraction_variance * fraction * fraction AS fraction_cv_squared
    FROM by_stratum
    LEFT JOIN release_group USING (tag_code)
)

SELECT
    tag_code,
    fishery,
    year,
    is_escapement,  -- True for a hatchery or spawning ground.
    species,
    origin,  -- The source's name for where the parents came from.
    brood_year,
    year - brood_year AS total_age,
    sum(recoveries)::BIGINT AS recoveries,  -- Tags read.
    sum(recoveries - expanded)::BIGINT AS not_expanded,  -- Those of them with no estimated number.
    sum(tagged_fish) AS tagged_fish,  -- Tagged fish that the others stand for.
    strict_sum(fish) AS fish,  -- Fish of the group, tagged or not.
    sqrt(abs(
        sum(sampling_variance * (1 - catch_cv_squared) + fish * fish * catch_cv_squared) * (1 -
            any_value(fraction_cv_squared))
        + power(strict_sum(fish), 2) * any_value(fraction_cv_squared)
    )) AS se
FROM raised
GROUP BY tag_code, fishery, year, is_escapement, species, origin, brood_year

--: fish = sum(stratum)
--:   stratum <- /raised.fish
--:
--: @raised key tag_code, fishery, year
--: raised.fish = sum(recovery) / tagged_fraction
--:   "The tagged fish that the recoveries stand for, over the share of their group that is tagged."
--:   tagged_fraction <- fraction
--:   recovery <- read_tag.estimated_number by tag_code, fishery, year, is_escapement, is_selective, is_electronic
--:       where CASE WHEN that.catch_cv_squared > 0 THEN that.agency || '|' || that.catch_sample_id END
--:       IS NOT DISTINCT FROM this.stratum
--:
--: raised.fraction = clipped given clipped if is_selective
--:   clipped <- release_group.clipped_fraction where that.clipped_fraction IS NOT NULL
--: raised.fraction = wired if is_electronic AND NOT is_selective
--:   wired <- release_group.wired_fraction
--: raised.fraction = tagged
--:   tagged <- release_group.tagged_fraction

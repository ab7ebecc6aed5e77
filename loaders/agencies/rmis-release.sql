/*
description = """RMIS releases, in the Pacific Salmon Commission's format 4.1 or with the names of 4.2. The tag loss
rate is not applied, as the counts are already net of it. A mark that starts with 5 is an adipose clip."""
extends = "cwt-release"
signature = [["tag_code_or_release_id", "cwt_1st_mark_count"]]
required = ["tag_code", "brood_year"]
one_of = []
keeps_totals = true

[columns]
stock = { also = [] }
species = { like = "rmis_species" }
release_date = { aliases = ["last_release_date"], also = ["last_release_date_year"] }
origin = { aliases = ["stock_location_name"], also = ["stock_location_code"] }
hatchery = { aliases = ["hatchery_location_name"], also = ["hatchery_location_code"] }
cwt_1st_mark = { type = "name" }
cwt_2nd_mark = { type = "name" }
non_cwt_1st_mark = { type = "name" }
non_cwt_2nd_mark = { type = "name" }
cwt_1st_mark_count = { like = "rmis_count" }
cwt_2nd_mark_count = { like = "rmis_count" }
non_cwt_1st_mark_count = { like = "rmis_count" }
non_cwt_2nd_mark_count = { like = "rmis_count" }
*/
-- Prepare:
SELECT
    * REPLACE (
        coalesce(list_sum(counts[:2]), 0) AS tagged,
        list_sum(counts) AS released,
        coalesce(list_sum(clipped[:2]), 0) AS tagged_clipped,
        coalesce(list_sum(clipped), 0) AS released_clipped
    )
FROM (
    SELECT
        *,
        [cwt_1st_mark_count, cwt_2nd_mark_count, non_cwt_1st_mark_count, non_cwt_2nd_mark_count] AS counts,
        -- A mark of fewer than four characters has lost its leading zeros, and so is no clip.
        list_transform(
            list_zip([cwt_1st_mark, cwt_2nd_mark, non_cwt_1st_mark, non_cwt_2nd_mark], counts),
            lambda pair: CASE WHEN pair[1] LIKE '5___' THEN pair[2] END
        ) AS clipped
    FROM source
)

/*
description = """ADF&G aerial and foot surveys. Each stream and species is a stock; with --set stock, the streams
become its index areas. A zero marked "present but not counted" is unknown."""
extends = "survey"
signature = [["Stream Number", "Live Count", "Usage Code"]]
required = ["stock", "year", "species", "fish"]
one_of = []

[columns.stock]
also = []
default = "{Stream Name} {Stream Number} {species}"

[columns.area]
aliases = []
default = "{Stream Name} {Stream Number}"

[columns.stream_name]
means = "The stream."

[columns.stream_number]
means = "Its number in the anadromous waters catalogue."

[columns.date]
notation = "mdy"

[columns.survey_type]
aliases = ["survey type name"]

[columns.rating]
aliases = ["visibility description"]

[columns.observer]
aliases = ["observer initials"]

[columns.usage_code]
type = "whole"
means = "0 not coded, 1 incomplete, 2 complete, 3 or 4 peak."

[columns.area_surveyed]
means = "How much of the stream was surveyed."

[columns.fish_presence]
means = "Where fish were present but not counted."
*/
-- Prepare:
SELECT
    * REPLACE (
        nullif(rating, 'Not recorded') AS rating,
        CASE WHEN fish > 0 OR uncounted <> 'live' THEN fish END AS fish,
        CASE WHEN dead_fish > 0 OR uncounted <> 'dead' THEN dead_fish END AS dead_fish,
        CASE WHEN tidal_fish > 0 OR uncounted <> 'tidal' THEN tidal_fish END AS tidal_fish,
        CASE WHEN mouth_fish > 0 OR uncounted <> 'mouth' THEN mouth_fish END AS mouth_fish,
        CASE
            WHEN usage_code = 1 THEN 'yes'
            WHEN coalesce(usage_code, 0) = 0 AND regexp_matches(area_surveyed, '(?i)partial|intertidal') THEN 'yes'
        END AS is_partial,
        nullif(
            concat_ws('; ', CASE WHEN usage_code > 2 THEN 'coded as the peak survey' END, nullif(fish_presence,
                'Not recorded'), note),
            ''
        ) AS note
    )
FROM (SELECT *, regexp_extract(lower(coalesce(fish_presence, '')), 'not counted in (\w+)', 1) AS uncounted FROM source)

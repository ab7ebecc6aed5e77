/*
description = """ADF&G fish-ticket summaries from OceanAK. Each district and gear is a fishery, unless --set names one.
Harvests other than the traditional fishery (code 11), such as hatchery cost recovery, are fisheries of their own."""
extends = "catch"
signature = [["~^numberofanimals"]]
required = ["fish"]
one_of = [["year", "date"], ["fishery", "district", "area"]]

[columns.fishery]
also = []

[columns.district]
means = "The fishing district."

[columns.year]
more_aliases = ["DOL year", "batch year"]

[columns.date]
more_aliases = ["date of landing"]
notation = "mdy"

[columns.gear]
more_aliases = ["gear code and name"]
also = ["gear code"]

[columns.harvest]
means = "The kind of harvest."
aliases = ["harvest code and name", "harvest name", "harvest code"]
heading_is_name = false
*/
-- Prepare:
SELECT
    * REPLACE (
        coalesce(fishery, concat_ws(
            ' ', coalesce('District ' || district, area), lower(regexp_replace(gear, '^\d+ - ', '')),
            CASE WHEN NOT regexp_matches(harvest, '(?i)^11\b|traditional|^state managed fishery$')
                THEN '(' || lower(regexp_replace(harvest, '^\d+ - ', '')) || ')' END
        )) AS fishery,
        coalesce(note, harvest) AS note
    )
FROM source

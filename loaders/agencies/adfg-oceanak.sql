/*
description = "ADF&G fish-ticket summaries from OceanAK. Each district and gear is a fishery, unless --set names one."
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

[columns.note]
also = ["harvest code and name", "harvest name"]
*/
-- Prepare:
SELECT
    * REPLACE (
        coalesce(fishery, concat_ws(' ', coalesce('District '
            || district, area), lower(regexp_replace(gear, '^\d+ - ', ''))))
            AS fishery
    )
FROM source

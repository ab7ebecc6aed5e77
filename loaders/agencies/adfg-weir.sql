/*
description = """ADF&G daily weir counts. Each weir and species is a stock. Calculated and estimated counts are
marked as estimates; a zero on a day the weir was closed is a day not counted."""
extends = "daily-count"
signature = [["weir", "count_type"]]
required = ["stock", "date", "species", "fish"]

[columns.stock]
default = "{weir} {species}"

[columns.site]
aliases = ["weir"]

[columns.date]
notation = "mdy"

[columns.count_type]
type = "code"
means = "How the figure was made."

[columns.count_type.codes]
counted = ["counted live", "zero fish observed"]
estimated = ["calculated value", "estimated live"]
closed = ["weir closed on this date"]
downstream = ["downstream migration"]
*/
-- Prepare:
SELECT
    * REPLACE (
        CASE WHEN count_type = 'downstream' THEN 'downstream' END AS direction,
        CASE WHEN count_type = 'estimated' THEN 'yes' END AS is_estimated,
        CASE WHEN count_type = 'closed' THEN nullif(fish, 0) ELSE fish END AS fish
    )
FROM source

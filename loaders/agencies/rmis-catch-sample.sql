/*
description = "RMIS catch/sample records, in the Pacific Salmon Commission's format 4.1 or with the names of 4.2."
extends = "cwt-sample"
signature = [["catch_sample_id", "number_recovered_decoded"]]
keeps_totals = true

[columns]
species = { like = "rmis_species" }
tags_read = { aliases = ["number_recovered_decoded"] }
no_tags = { like = "rmis_count", aliases = ["number_recovered_no_cwts"] }
lost = { like = "rmis_count", aliases = ["number_recovered_lost_cwts"] }
unreadable = { like = "rmis_count", aliases = ["number_recovered_unreadable"] }
unresolved = { like = "rmis_count", aliases = ["number_recovered_unresolved"] }
not_processed = { like = "rmis_count", aliases = ["number_recovered_not_processed"] }
blank_wire = { like = "rmis_count", aliases = ["number_recovered_pseudotags"] }
*/
-- Prepare:
SELECT
    * REPLACE (
        nullif(estimated_number, 0) AS estimated_number,
        list_sum([tags_read, lost, unreadable, unresolved]) AS tags_found,
        list_sum([tags_read, lost, unreadable, unresolved, no_tags, blank_wire]) AS heads_processed,
        list_sum([tags_read, lost, unreadable, unresolved, no_tags, blank_wire, not_processed]) AS heads_taken
    )
FROM source

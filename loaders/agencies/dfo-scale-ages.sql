/*
description = """DFO scale ages and the NuSEDS age query, with European and Gilbert-Rich ages as two digits.
Samples whose FISHERY is not Escapement belong to a fishery. Both are named from the project unless --set names them.
Juveniles are set aside."""
extends = "age-sample"
signature = [["EU AGE", "GR AGE"]]
one_of = [["stock", "fishery", "project"], ["year", "date"], ["age"]]

[columns.project]
means = "The sampling project."

[columns.fishery]
aliases = []
heading_is_name = false

[columns.sector]
means = "Escapement, or the kind of fishery."
aliases = ["fishery"]

[columns.life_stage]
means = "Adult, juvenile and so on."
aliases = ["life history stage", "life history"]

[columns.year]
more_aliases = ["fiscal year"]

[columns.date]
also = ["date sample start", "sample start date"]

[columns.age]
notation = "european"

[columns.container]
type = "text"
means = "The scale book."
aliases = ["container id", "container label"]

[columns.age_error]
aliases = ["scale condition description", "part age code"]
*/
-- Prepare:
SELECT
    * REPLACE (
        CASE WHEN NOT is_catch THEN coalesce(stock, concat_ws(' ', project, species)) END AS stock,
        CASE WHEN is_catch THEN coalesce(fishery, project, sector) END AS fishery,
        coalesce(container || '-', '') || specimen AS specimen
    )
FROM (
    SELECT *, coalesce(lower(sector) <> 'escapement', fishery IS NOT NULL AND stock IS NULL) AS is_catch FROM source
);

-- Set aside:
SELECT line, 'juvenile-row' AS code FROM source WHERE regexp_matches(life_stage, '(?i)juv|smolt|fry|parr')

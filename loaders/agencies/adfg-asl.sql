/*
description = """ADF&G and SASAP age-sex-length files. Samples of a commercial, subsistence, sport or personal-use
catch belong to the fishery; all others to the stock. Both are named from the location unless --set names them.
Sex 1 is taken as male and 2 as female; --recode changes that."""
extends = "age-sample"
signature = [["ASLProjectType"]]
one_of = [["stock", "fishery", "site"], ["year", "date"], ["age", "ocean_age", "total_age"]]

[columns.stock]
also = []

[columns.site]
aliases = ["location"]
also = []

[columns.period]
aliases = []
also = ["strata"]

[columns.project_type]
means = "What was sampled."
aliases = ["ASLProjectType"]

[columns.card]
type = "text"
means = "The scale card."
aliases = ["card no", "card number"]

[columns.sex]
also = ["sex id"]
more_codes = { male = ["1"], female = ["2"], blank = ["-1", "0", "3"] }
*/
-- Prepare:
SELECT
    * REPLACE (
        CASE WHEN NOT is_catch THEN coalesce(stock, concat_ws(' ', site, species)) END AS stock,
        CASE WHEN is_catch THEN coalesce(fishery, concat_ws(' ', site, lower(project_type))) END AS fishery,
        nullif(period, '-1') AS period,
        coalesce(card || '-', '') || specimen AS specimen
    )
FROM (
    SELECT
        *,
        coalesce(regexp_matches(project_type, '(?i)commercial|subsistence|sport|personal'), false)
        OR (fishery IS NOT NULL AND stock IS NULL) AS is_catch
    FROM source
)

/*
description = """ADF&G and SASAP age-sex-length files. Samples of a commercial, subsistence, sport, personal-use or
cost-recovery catch belong to the fishery, and so do those of test fishing beside escapement samples; all others to the stock.
Both are named from the location unless --set names them. Fish of the wrong species are set aside.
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
        coalesce(regexp_matches(project_type, '(?i)commercial|subsistence|sport|personal|cost recovery'), false)
        OR coalesce(project_type ILIKE '%test%' AND name_key(coalesce(stock, site)) IN (
            SELECT name_key(coalesce(stock, site)) FROM source WHERE project_type ILIKE '%escapement%'
        ), false)
        OR (fishery IS NOT NULL AND stock IS NULL) AS is_catch
    FROM source
);

-- Set aside:
SELECT line, 'wrong-species-row' AS code FROM source WHERE age_error ILIKE '%wrong species%';

-- Warn:
SELECT 'test-fishery-taken-as-escapement' AS code, json_object('projects', list(DISTINCT lower(project_type))) AS details
FROM source
WHERE stock IS NOT NULL AND project_type ILIKE '%test%'
HAVING count(*) > 0

/*
description = """DFO's NuSEDS spawner estimates. Each population is a stock; one that the file reports in several
waterbodies is a stock in each. The figure is the natural adult spawners, else the total natural spawners, else the
total return to the river, else MAX_ESTIMATE. Of several figures for a year, the best classification is used."""
required = ["stock", "year"]
one_of = [["adults", "all_spawners", "river_return", "max_estimate"]]
optional = ["species", "method"]
signature = [["ANALYSIS_YR"]]

[columns.stock]
also = []

[columns.year]
aliases = ["ANALYSIS_YR"]

[columns.waterbody]
means = "The stream or part of a stream."

[columns.adults]
like = "fish"
aliases = ["NATURAL_ADULT_SPAWNERS"]
also = []

[columns.all_spawners]
like = "fish"
aliases = ["NATURAL_SPAWNERS_TOTAL"]
also = []

[columns.river_return]
like = "fish"
aliases = ["TOTAL_RETURN_TO_RIVER"]
also = []

[columns.max_estimate]
like = "fish"
aliases = []
also = []

[columns.classification]
means = "Type-1 (best) to Type-6, or no survey."
aliases = ["ESTIMATE_CLASSIFICATION"]

[columns.presence]
means = "present, none observed, not inspected or unknown."
aliases = ["ADULT_PRESENCE"]

[columns.act_id]
means = "The record's identifier."
*/
-- Into: reported_estimate
WITH counted AS (
    SELECT
        *,
        -- A zero in one column may stand for "see the next".
        coalesce(
            nullif(adults, 0), nullif(all_spawners, 0), nullif(river_return, 0), nullif(max_estimate, 0),
            adults, all_spawners, river_return, max_estimate
        ) AS figure,
        regexp_matches(concat(classification, ' ', presence),
            '(?i)no survey|not inspected|\bpresent\b') AS zero_is_unknown,
        count(DISTINCT name_key(waterbody)) OVER (PARTITION BY name_key(stock)) AS waterbodies
    FROM source
)

SELECT
    line,
    CASE WHEN waterbodies > 1 THEN concat_ws(': ', stock, waterbody) ELSE stock END AS stock,
    species,
    year,
    CASE WHEN figure IN (adults, all_spawners) THEN 'spawners' ELSE 'escapement' END AS quantity,
    CASE WHEN figure > 0 OR NOT zero_is_unknown THEN figure END AS fish,
    method,
    try_cast(regexp_extract(classification, '(?i)type-(\d)', 1) AS INTEGER) AS quality,
    coalesce(act_id, concat_ws(', ', method, figure)) AS record,
    classification AS note
FROM counted

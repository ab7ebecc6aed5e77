/*
description = """Yearly series for `reconstruct`: one value a row, under `series` and `value`; or, with --as run-index and
--set kind=count, one column a series."""
required = ["stock", "year", "kind"]
optional = ["species", "se", "cv"]
signature = [[":series", ":kind", ":value"]]

[columns]
series = { aliases = ["index", "project", "series name"], means = "Name of the weir, survey, gear or study." }
class = { aliases = ["cv class", "cv group"], means = "The series that share a CV, such as weir or aerial; if blank, those of its kind." }
value = { type = "fish", may_be_blank = true, aliases = ["count", "estimate"], means = "Fish, or a catch rate; blank if unknown." }

[columns.kind]
type = "code"
means = "count, of part of the spawners; catch-rate; or an estimate, with its se, of the run, the inriver run, the spawners, or the upriver part of them."
codes = { run = ["total run", "whole run"], inriver = ["inriver run", "mid-river"], spawners = [], upriver = [], count = ["counts"], catch-rate = ["cpue"] }

[wide]
headings = "any"
optional = true
unless = "value"
type = "fish"
may_be_blank = true
*/
-- Prepare:
SELECT * REPLACE (min(series) OVER (PARTITION BY name_key(series)) AS series, coalesce(se, cv * value) AS se)
FROM (
    FROM source WHERE getvariable('has_value')
    UNION ALL
    SELECT source.* REPLACE (heading AS series, cell.value AS value)
    FROM source
    INNER JOIN cell USING (line)
    WHERE NOT getvariable('has_value')
) AS listed;

-- Refuse:
SELECT line, 'series' AS name, NULL AS value, 'is blank' AS problem, 'Name the series, or use --set series=NAME.' AS remedy
FROM source
WHERE series IS NULL
UNION ALL
SELECT
    line, 'se', se::VARCHAR, 'must be over zero for an estimate of the kind ' || kind,
    'Give its se or its cv. A census needs a small one, such as a cv of 0.02.'
FROM source
WHERE kind NOT IN ('count', 'catch-rate') AND source.value > 0 AND coalesce(se, 0) = 0
UNION ALL
SELECT
    min(line), 'series', series, 'looks like an error, and not a series',
    'Load estimates apart, one a row with their se. Leave their columns out of this load with --ignore.'
FROM source
WHERE NOT getvariable('has_value') AND regexp_matches(series, '(?i)[\W_](se|sd|cv|var|variance)\W?$')
GROUP BY series
UNION ALL
SELECT
    min(line), 'se', NULL, 'is one column, but there are several series: ' || string_agg(DISTINCT series, ', ' ORDER BY series),
    'Give each estimate a row with its own se, or leave out the other columns with --ignore.'
FROM source
WHERE NOT getvariable('has_value') AND kind NOT IN ('count', 'catch-rate') AND getvariable('has_se')
HAVING count(DISTINCT series) > 1
UNION ALL
SELECT line, 'kind', kind, 'is a second kind for the series ' || series, 'Give each series one kind, or name the two apart.'
FROM source
WHERE series IS NOT NULL
QUALIFY kind <> first(kind) OVER (PARTITION BY name_key(stock), series ORDER BY line);

-- Warn:
SELECT format('The {} series of the kind {} have no class, and so share one CV. Give weirs and surveys a class each, in a column '
    || 'or with --set class=NAME.', count(DISTINCT series), kind) AS warning
FROM source
WHERE kind IN ('count', 'catch-rate') AND class IS NULL
GROUP BY kind
HAVING count(DISTINCT series) > 1
UNION ALL
SELECT 'Counts and catch rates take the CV of their class, so their standard errors are kept but not used. '
    || 'The assumption class_cv sets that CV.' AS warning
FROM source
WHERE kind IN ('count', 'catch-rate') AND se IS NOT NULL
HAVING count(*) > 0;

-- Into: run_index
SELECT line, stock, species, year, series, kind, class, value, se FROM source

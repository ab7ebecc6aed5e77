-- Age samples that are tiny, that no catch uses, that could not be weighted as asked, or that a reported composition overrides.
-- Codes: few-fish-aged, samples-without-catch, samples-not-stratified, samples-overridden
WITH sampled AS (
    SELECT
        stock,
        fishery,
        year,
        coalesce(sum(fish) FILTER (WHERE age IS NOT NULL), 0) AS aged,
        [min(source_row(load_id, sheet, line))] AS sources
    FROM counted_sample
    GROUP BY stock, fishery, year
),

doubt AS (
    SELECT stock, fishery, year, 'few-fish-aged' AS code FROM sampled WHERE aged BETWEEN 1 AND 9
    UNION ALL
    SELECT stock, fishery, year, 'samples-without-catch'
    FROM sampled
    WHERE fishery IS NOT NULL AND fishery NOT IN (SELECT fishery FROM counted_catch)
    UNION ALL
    SELECT DISTINCT stock, fishery, year, 'samples-not-stratified' FROM sample_stratum WHERE stratum_fish IS NULL
    UNION ALL
    SELECT DISTINCT stock, fishery, year, 'samples-overridden' FROM reported_age_share
)

SELECT
    'warning' AS severity, coalesce(doubt.fishery, doubt.stock) AS subject, min(doubt.year) AS year, code,
    list_sort(list(doubt.year)) AS years, flatten(list(sources)) AS sources
FROM doubt
INNER JOIN sampled
    ON sampled.year = doubt.year AND sampled.stock IS NOT DISTINCT FROM doubt.stock AND sampled.fishery IS NOT DISTINCT FROM doubt.fishery
GROUP BY doubt.fishery, doubt.stock, code

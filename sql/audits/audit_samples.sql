-- Age samples that are tiny, that no catch uses, that could not be weighted as asked, or that a reported composition overrides.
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

found AS (
    SELECT stock, fishery, year, 'Fewer than 10 fish were aged, so the age composition is very uncertain.' AS problem
    FROM sampled
    WHERE aged BETWEEN 1 AND 9
    UNION
    SELECT stock, fishery, year, 'No catch is loaded for this fishery, so these samples are used only if ages_from_fishery names it.'
    FROM sampled
    WHERE fishery IS NOT NULL AND fishery NOT IN (SELECT fishery FROM counted_catch)
    UNION
    SELECT
        stock, fishery, year,
        'The samples are pooled, not stratified: some passage or catch is unknown, or a row lacks the date or period that the strata need.'
    FROM sample_stratum
    WHERE stratum_fish IS NULL
    UNION
    SELECT stock, fishery, year, 'A reported age composition is used in place of these samples.'
    FROM reported_age_share
)

SELECT
    'warning' AS severity,
    coalesce(found.fishery, found.stock) AS subject,
    min(found.year) AS year,
    format('In {} year(s) up to {}: {}', count(*), max(found.year), problem) AS finding,
    flatten(list(sources)) AS sources
FROM found
INNER JOIN sampled
    ON sampled.year = found.year AND sampled.stock IS NOT DISTINCT FROM found.stock AND sampled.fishery IS NOT DISTINCT
    FROM found.fishery
GROUP BY found.fishery, found.stock, problem

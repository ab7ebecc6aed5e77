-- Tag returns that cannot be used or expanded, and assumptions about a species that was not tagged.
-- Codes: returned-tags-match-no-release, returned-tags-match-several-releases, tags-returned-again
-- Codes: tags-recovered-before-release, returned-tags-without-stock, tag-rules-overlap, tags-from-unknown-area
-- Codes: sampled-tags-not-reported, tag-samples-without-species, assumption-of-untagged-species
SELECT
    CASE WHEN fate IN ('repeat', 'no stock') THEN 'warning' ELSE 'error' END AS severity,
    coalesce(fishery, 'tag returns') AS subject, year,
    CASE fate
        WHEN 'no release' THEN 'returned-tags-match-no-release'
        WHEN 'several releases' THEN 'returned-tags-match-several-releases'
        WHEN 'repeat' THEN 'tags-returned-again'
        WHEN 'before its release' THEN 'tags-recovered-before-release'
        WHEN 'no stock' THEN 'returned-tags-without-stock'
        WHEN 'rules overlap' THEN 'tag-rules-overlap'
    END AS code,
    sum(fish) AS tags, species, sources_of(load_id, sheet, line) AS sources
FROM assigned_recovery
WHERE code IS NOT NULL
GROUP BY fishery, species, year, fate
UNION ALL BY NAME
SELECT
    'warning' AS severity, recovery.stock AS subject, recovery.year, 'tags-from-unknown-area' AS code, sum(fish) AS tags, recovery.area,
    sources_of(load_id, sheet, line) AS sources
FROM assigned_recovery AS recovery
INNER JOIN (
    SELECT stock, year, list(name_key(area)) AS areas FROM area_run GROUP BY stock, year HAVING count(*) > 1
) AS known USING (stock, year)
WHERE fate = 'terminal' AND list_contains(areas, name_key(recovery.area)) IS NOT TRUE
GROUP BY recovery.stock, recovery.year, recovery.area
UNION ALL BY NAME
SELECT
    'warning' AS severity, coalesce(stock, 'fisheries of release') AS subject, year, 'sampled-tags-not-reported' AS code,
    tags_found AS tags, area,
    (SELECT sources_of(load_id, sheet, line) FROM dated_tag_sample AS given
        WHERE given.year = sampled.year AND given.stock IS NOT DISTINCT FROM sampled.stock AND given.tags_found > 0) AS sources
FROM tags_in_catch AS sampled
WHERE is_used AND tags_found > 0 AND reported = 0
UNION ALL BY NAME
SELECT 'error' AS severity, 'tag samples' AS subject, year, 'tag-samples-without-species' AS code, sources_of(load_id, sheet, line) AS sources
FROM dated_tag_sample AS tag_sample
LEFT JOIN stock USING (stock)
WHERE
    coalesce(tag_sample.species, stock.species) IS NULL
    AND year IN (SELECT year FROM dated_tag_release GROUP BY year HAVING count(DISTINCT species) > 1)
GROUP BY year
UNION ALL BY NAME
SELECT
    'error' AS severity, item AS subject, NULL::INTEGER AS year, 'assumption-of-untagged-species' AS code, name AS assumption,
    [source_row(load_id, sheet, line)] AS sources
FROM assumption
INNER JOIN assumption_kind USING (name)
WHERE item_type = 'species' AND item NOT IN (SELECT coalesce(species, '') FROM dated_tag_release) AND item IS NOT NULL

-- Tag returns that cannot be used or expanded, and assumptions about a species that was not tagged.
WITH judged AS (
    SELECT
        *,
        CASE fate
            WHEN 'no release' THEN 'match no release. Check the tag number, or give the fishery, species and year of release.'
            WHEN 'several releases' THEN 'match more than one release. Give the species, or correct the releases.'
            WHEN 'repeat' THEN 'were handed in before, and count once.'
            WHEN 'before its release' THEN 'were recovered before they were released. Correct the dates.'
            WHEN 'no stock' THEN 'have no stock, and count as unreported. Give a stock or a rule, or call them unusable.'
            WHEN 'rules overlap' THEN 'fall under rules whose shares exceed the whole. Correct the rules.'
        END AS problem
    FROM assigned_recovery
)

SELECT
    CASE WHEN fate IN ('repeat', 'no stock') THEN 'warning' ELSE 'error' END AS severity,
    coalesce(fishery, 'tag returns') AS subject,
    year,
    format('{:g} tag(s){} {}', sum(fish), coalesce(' of ' || species, ''), problem) AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM judged
WHERE problem IS NOT NULL
GROUP BY fishery, species, year, fate, problem
UNION ALL
SELECT
    'warning', recovery.stock, recovery.year,
    format('{:g} tag(s) come from {}, none of the stock''s areas, and take the whole stock''s exploitation rate.',
        sum(fish), coalesce(recovery.area, 'no stated area')),
    sources_of(load_id, sheet, line)
FROM assigned_recovery AS recovery
INNER JOIN (
    SELECT stock, year, list(name_key(area)) AS areas FROM area_run GROUP BY stock, year HAVING count(*) > 1
) AS known USING (stock, year)
WHERE fate = 'terminal' AND list_contains(areas, name_key(recovery.area)) IS NOT TRUE
GROUP BY recovery.stock, recovery.year, recovery.area
UNION ALL
SELECT
    'warning', coalesce(stock, 'fisheries of release'), year,
    format('Sampling found {:g} tag(s) in {}, but none is reported from there. Check the names of the stock and area.',
        tags_found, coalesce(area, 'its catch')),
    (SELECT sources_of(load_id, sheet, line) FROM dated_tag_sample AS own
        WHERE own.year = sampled.year AND own.stock IS NOT DISTINCT FROM sampled.stock AND own.tags_found > 0)
FROM tags_in_catch AS sampled
WHERE is_used AND tags_found > 0 AND reported = 0
UNION ALL
SELECT
    'error', 'tag samples', year, 'These samples have no species, and tags were released on several. Add a column for it.',
    sources_of(load_id, sheet, line)
FROM dated_tag_sample AS tag_sample
LEFT JOIN stock USING (stock)
WHERE
    coalesce(tag_sample.species, stock.species) IS NULL
    AND year IN (SELECT year FROM dated_tag_release GROUP BY year HAVING count(DISTINCT species) > 1)
GROUP BY year
UNION ALL
SELECT
    'error', item, NULL, format('The assumption {} names this species, but no tags were released on it. Use its common name.', name),
    [source_row(load_id, sheet, line)]
FROM assumption
INNER JOIN assumption_kind USING (name)
WHERE item_type = 'species' AND item NOT IN (SELECT coalesce(species, '') FROM dated_tag_release) AND item IS NOT NULL

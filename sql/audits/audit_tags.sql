-- Tag codes with recoveries but no release, codes that seem to have lost a leading zero, recoveries that cannot be
-- expanded or that come before their brood, and broods that assumptions give no mortality rate.
WITH recovered AS (
    SELECT
        tag_code,
        min(year) AS year,
        count(*) AS tags,
        count(*) - count(estimated_number) AS not_expanded,
        min(source_row(load_id, sheet, line), 50) AS sources
    FROM read_tag
    GROUP BY tag_code
),

found AS (
    SELECT
        recovered.*,
        unnest([
            CASE
                WHEN own.tag_code IS NULL AND padded.tag_code IS NOT NULL
                    THEN format('The code has no release, but {} has: it seems to have lost a leading zero.',
                        padded.tag_code)
                WHEN own.tag_code IS NULL AND regexp_matches(recovered.tag_code, '^(\d\d)*\d$')
                    THEN 'The code has no release, and an odd number of digits: it seems to have lost a leading zero.'
                WHEN own.tag_code IS NULL THEN format('{} recoveries have no release, so their contribution is unknown.', tags)
            END,
            CASE WHEN not_expanded > 0
                THEN format('{} recoveries have no estimated number, so their fishery''s contribution is unknown.',
                    not_expanded) END,
            CASE WHEN year <= own.brood_year THEN format('It was recovered no later than its brood year, {}.',
                own.brood_year) END
        ]) AS finding
    FROM recovered
    LEFT JOIN release_group AS own USING (tag_code)
    LEFT JOIN release_group AS padded ON padded.tag_code = '0' || recovered.tag_code
)

SELECT 'warning' AS severity, 'tag code ' || tag_code AS subject, year, finding, sources FROM found
WHERE finding IS NOT NULL
UNION ALL
SELECT
    'warning', 'tag code ' || tag_code, brood_year,
    'The release''s code has an odd number of digits: it seems to have lost a leading zero.', [source_row(load_id,
        sheet, line)]
FROM cwt_release
WHERE regexp_matches(tag_code, '^(\d\d)*\d$')
UNION ALL
SELECT
    'warning', 'catch sample ' || catch_sample_id, year,
    format('{} fish were sampled from a catch of {}, so the catch is taken as unknown, and its tags are not expanded.',
        fish_text(sampled), fish_text(caught)),
    [source_row(load_id, sheet, line)]
FROM (FROM cwt_sample QUALIFY load_id = max(load_id) OVER (PARTITION BY agency, year, catch_sample_id)) AS stratum
WHERE caught < sampled / 2 AND estimated_number IS NULL AND coalesce(tags_read, 1) > 0
UNION ALL
SELECT 'error', stock, NULL, format('The assumption tag_code names {}, which has no release.', value),
    [source_row(load_id, sheet, line)]
FROM assumption
WHERE name = 'tag_code' AND value <> 'none' AND upper(value) NOT IN (SELECT tag_code FROM cwt_release)
UNION ALL
SELECT
    'warning', brood.stock, min(brood_year),
    format(
        '{} brood(s) up to {} have returned, but have no mortality rate and so no recruits. See the views applied_mortality and cohort.',
        count(*), max(brood_year)
    ),
    flatten(list(sources))
FROM brood_table AS brood
LEFT JOIN escapement_source AS source ON source.stock = brood.stock AND source.year = brood.brood_year
WHERE return_in_escapement IS NOT NULL AND recruits IS NULL AND spawners IS NOT NULL
GROUP BY brood.stock

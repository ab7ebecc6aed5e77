-- Names that nearly match another, and assumptions or goals about a stock or fishery that has no data.
-- Codes: names-nearly-match, name-without-data
WITH named AS (
    SELECT kind, name, bool_or(has_data) AS has_data, sources_of(load_id, sheet, line) AS sources
    FROM name_record
    GROUP BY kind, name
)

-- Only if: SELECT kind FROM name_record GROUP BY kind HAVING min(name) < max(name)
SELECT
    'warning' AS severity, pair.name AS subject, NULL::INTEGER AS year, 'names-nearly-match' AS code, pair.kind, pair.name, other,
    one.sources || two.sources AS sources
FROM similar_name AS pair
INNER JOIN named AS one ON one.kind = pair.kind AND one.name = pair.name
LEFT JOIN named AS two ON two.kind = pair.kind AND two.name = pair.other
UNION ALL BY NAME
-- Only if: FROM name_record WHERE NOT has_data
SELECT 'error' AS severity, name AS subject, NULL::INTEGER AS year, 'name-without-data' AS code, kind, sources
FROM named
WHERE kind <> 'scenario' AND NOT has_data

-- Names that nearly match another, and assumptions or goals about a stock or fishery that has no data.
WITH named AS (
    SELECT kind, name, bool_or(has_data) AS has_data, sources_of(load_id, sheet, line) AS sources
    FROM name_record
    GROUP BY kind, name
)

SELECT
    'warning' AS severity,
    pair.name AS subject,
    NULL::INTEGER AS year,
    format('The {} names "{}" and "{}" nearly match, and are kept apart. If they are one, correct a file.', pair.kind,
        pair.name, other)
        AS finding,
    one.sources || two.sources AS sources
FROM similar_name AS pair
INNER JOIN named AS one ON one.kind = pair.kind AND one.name = pair.name
LEFT JOIN named AS two ON two.kind = pair.kind AND two.name = pair.other
UNION ALL
SELECT
    'error', name, NULL, format('An assumption or goal names this {}, but there are no data for it. Check the spelling.', kind), sources
FROM named
WHERE kind <> 'scenario' AND NOT has_data

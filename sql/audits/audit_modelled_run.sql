-- Escapements that rest on a stored estimate which is stale, has warnings or is lacking; shares of smolts that are not whole;
-- and tags that cannot be placed in a stratum of release.
WITH used AS (
    SELECT DISTINCT stock, result_id, CASE WHEN run IS NULL THEN year END AS year
    FROM modelled_estimate
    SEMI JOIN escapement USING (stock, year, method)
    WHERE stage = 'adult'
)

SELECT
    'error' AS severity, stock AS subject, year,
    format('Its escapement comes from result {}, which was estimated from other inputs. `salmon-wh rerun` renews it.', result_id)
        AS finding,
    [source_row(NULL::INTEGER, NULL::VARCHAR, NULL::INTEGER)] AS sources
FROM used
WHERE result_id IN (SELECT result_id FROM changed_input)
UNION ALL
SELECT CASE severity WHEN 'serious' THEN 'error' ELSE 'warning' END, stock, year, format('Result {}: {}', result_id, note), []
FROM used
INNER JOIN result_note USING (result_id)
WHERE is_warning
UNION ALL
SELECT
    'error', stock, NULL,
    format('Its escapement is to come from {}, but no such estimate is stored. Run `salmon-wh {}`.', value,
        CASE value WHEN 'run reconstruction' THEN 'reconstruct' ELSE 'recapture' END),
    sources_of(load_id, sheet, line)
FROM assumption_in_force
WHERE
    name = 'escapement_method' AND value IN ('run reconstruction', 'darroch', 'smoothed recapture') AND stock IS NOT NULL
    AND (stock, value) NOT IN (SELECT (stock, method) FROM modelled_estimate WHERE stage = 'adult')
GROUP BY stock, value
UNION ALL
SELECT
    'warning', stock, NULL, format('Its shares of smolts at age sum to {:.3g}, not 1, so its broods have no smolts.', total),
    any_value(sources)
FROM (
    SELECT stock, sum(as_number(value)) AS total, sources_of(load_id, sheet, line) AS sources
    FROM assumption_in_force
    WHERE name = 'smolts_at_age' AND stock IN (SELECT stock FROM modelled_estimate WHERE stage = 'smolt')
    GROUP BY stock, first_year
) AS spans
WHERE abs(total - 1) >= 0.011
GROUP BY stock, total
UNION ALL
SELECT 'error', stock, year, problem, sources_of(load_id, sheet, line)
FROM capture_count
INNER JOIN capture_history AS tagged USING (stock, year, stage)
WHERE problem IS NOT NULL AND starts_with(problem, 'The tag ' || tag || ' ')
GROUP BY stock, year, problem

-- Assumptions about a reconstruction that match none of the stock's series, and so do nothing.
SELECT
    'warning' AS severity, stock AS subject, NULL::INTEGER AS year,
    format('The assumption {} names {}, which is no {} of this stock.', name, coalesce(item, value),
        CASE name WHEN 'class_cv' THEN 'class' ELSE 'series' END) AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM assumption_in_force
INNER JOIN (
    SELECT stock, list(DISTINCT lower(series)) AS names, list(DISTINCT class) AS classes
    FROM (SELECT stock, series, class FROM run_series UNION SELECT stock, series, class FROM offered_series) AS both_ways
    GROUP BY stock
) AS known USING (stock)
WHERE
    name IN ('leave_out_series', 'series_method', 'class_cv', 'unsurveyed_ratio') AND value IS NOT NULL
    AND NOT list_contains(CASE name WHEN 'class_cv' THEN classes ELSE names END, coalesce(item, value))
GROUP BY stock, name, coalesce(item, value)

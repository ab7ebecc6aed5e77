-- Assumptions about a reconstruction that match none of the stock's series; and streams whose jacks count, where its own do not.
-- Codes: assumption-names-no-series, assumption-names-no-class, jacks-count-in-index-only
SELECT
    'warning' AS severity, stock AS subject, NULL::INTEGER AS year,
    CASE name WHEN 'class_cv' THEN 'assumption-names-no-class' ELSE 'assumption-names-no-series' END AS code,
    name AS assumption, coalesce(item, value) AS named,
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
UNION ALL BY NAME
SELECT
    'error' AS severity, named.stock AS subject, NULL::INTEGER AS year, 'jacks-count-in-index-only' AS code,
    list_sort(list(DISTINCT named.value)) AS streams,
    any_value((SELECT sources_of(load_id, sheet, line) FROM assumption_in_force AS given
        WHERE given.name = 'count_jacks' AND given.stock = named.stock)) AS sources
FROM yearly_assumption AS named
INNER JOIN yearly_rule AS of_stock USING (stock, year)
INNER JOIN marked_fish AS marked ON marked.stock = named.value AND marked.year = named.year
LEFT JOIN yearly_rule AS stream ON stream.stock = named.value AND stream.year = named.year
WHERE
    named.name = 'index_from_stock' AND marked.maturity = 'jack' AND marked.fish > 0 AND marked.fishery IS NULL
    AND of_stock.rule['count_jacks'] = 'no' AND stream.rule['count_jacks'] IS DISTINCT FROM 'no'
GROUP BY named.stock

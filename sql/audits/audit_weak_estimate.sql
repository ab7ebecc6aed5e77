-- Escapements in use that their method supports poorly: few recaptures, strata that differ, or a curve cut off at its ends.
WITH stratum AS (
    SELECT
        *,
        sum(recaptured) OVER own / sum(caught) OVER own AS rate,
        count(*) OVER own - 1 AS freedom
    FROM mark_recapture
    WHERE caught > 0
    WINDOW own AS (PARTITION BY stock, year, load_id)
),

weakness AS (
    SELECT stock, year, method, 'Under 7 marks were recaptured, so the estimate is rough, and tends to be low.' AS finding
    FROM mark_recapture_estimate
    WHERE fewest_recaptured < 7
    UNION ALL
    SELECT stock, year, 'mark-recapture', 'The marked share differs between strata (p < 0.05). Consider escapement_method = stratified mark-recapture.'
    FROM stratum
    WHERE freedom > 0
    GROUP BY stock, year, load_id, freedom
    -- The 95% point of chi-square, by Wilson and Hilferty's formula.
    HAVING sum(ratio(power(recaptured - caught * rate, 2), caught * rate * (1 - rate)))
        > freedom * power(1 - 2 / (9 * freedom) + 1.645 * sqrt(2 / (9 * freedom)), 3)
    UNION ALL
    SELECT stock, year, 'area under the curve', format('{:.0f}% of the estimate lies before the first survey or after the last.', 100 * share_in_tails)
    FROM area_under_curve
    WHERE share_in_tails > 0.25
)

SELECT 'warning' AS severity, stock AS subject, year, finding, sources
FROM weakness
SEMI JOIN escapement USING (stock, year, method)
LEFT JOIN escapement_source USING (stock, year)

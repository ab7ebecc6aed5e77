-- Escapements in use that their method supports poorly: few recaptures, strata that differ, or a curve cut off at its ends.
-- Codes: under-seven-recaptures, marked-fraction-varies, surveys-miss-tails
WITH stratum AS (
    SELECT
        *,
        sum(recaptured) OVER experiment / sum(caught) OVER experiment AS rate,
        count(*) OVER experiment - 1 AS freedom
    FROM mark_recapture
    WHERE caught > 0
    WINDOW experiment AS (PARTITION BY stock, year, load_id)
),

weakness AS (
    SELECT stock, year, method, 'under-seven-recaptures' AS code, NULL::DOUBLE AS share_in_tails
    FROM mark_recapture_estimate
    WHERE fewest_recaptured < 7
    UNION ALL
    SELECT stock, year, 'mark-recapture', 'marked-fraction-varies', NULL
    FROM stratum
    WHERE freedom > 0
    GROUP BY stock, year, load_id, freedom
    -- The 95% point of chi-square, by Wilson and Hilferty's formula.
    HAVING sum(ratio(power(recaptured - caught * rate, 2), caught * rate * (1 - rate)))
        > freedom * power(1 - 2 / (9 * freedom) + 1.645 * sqrt(2 / (9 * freedom)), 3)
    UNION ALL
    SELECT stock, year, 'area under the curve', 'surveys-miss-tails', share_in_tails
    FROM area_under_curve
    WHERE share_in_tails > 0.25
)

SELECT 'warning' AS severity, stock AS subject, year, code, share_in_tails, sources
FROM weakness
SEMI JOIN escapement USING (stock, year, method)
LEFT JOIN escapement_source USING (stock, year)

-- Years for which abundance_from_fishery gives no escapement, or one that is nearly all interpolated; and counts that it cannot
-- extend, though the fishery went on.
-- Codes: late-catch-gives-no-escapement, counts-end-in-zeros, daily-catch-or-effort-unknown, escapement-from-catch-unknown
-- Codes: escapement-from-catch-interpolated, counts-not-extended
WITH season AS (
    SELECT
        stock, year,
        min(date) FILTER (WHERE is_beyond_counts AND (catch IS NULL OR is_open IS NULL OR (is_open AND NOT has_counts
            AND effort IS NULL)))
            AS first_unknown,
        sum(catch) FILTER (WHERE is_beyond_counts) AS later_catch,
        list_sum(arg_max(escapement, date, 5) FILTER (WHERE catch > 0)) AS last_counts,
        count(*) FILTER (WHERE catch > 0) AS days
    FROM observed_abundance
    GROUP BY stock, year
)

SELECT
    'warning' AS severity, stock AS subject, year,
    CASE
        WHEN beyond.year IS NULL AND later_catch > 0 THEN 'late-catch-gives-no-escapement'
        WHEN later_catch IS NULL AND days > 5 AND last_counts = 0 THEN 'counts-end-in-zeros'
        WHEN beyond.year IS NULL THEN NULL
        WHEN fish IS NULL AND first_unknown IS NOT NULL THEN 'daily-catch-or-effort-unknown'
        WHEN fish IS NULL THEN 'escapement-from-catch-unknown'
        WHEN share_interpolated > 0.9 THEN 'escapement-from-catch-interpolated'
    END AS code,
    first_unknown, share_interpolated, sources
FROM season
LEFT JOIN escapement_beyond_counts AS beyond USING (stock, year)
LEFT JOIN escapement_source USING (stock, year)
WHERE code IS NOT NULL
UNION ALL BY NAME
SELECT 'warning' AS severity, stock AS subject, year, 'counts-not-extended' AS code, value AS fishery, sources
FROM yearly_assumption
SEMI JOIN site_passage USING (stock, year)
ANTI JOIN fishing_day USING (stock, year)
LEFT JOIN escapement_source USING (stock, year)
WHERE name = 'abundance_from_fishery'

-- Years for which abundance_from_fishery gives no escapement, or one that is nearly all interpolated; and counts that it cannot
-- extend, though the fishery went on.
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
),

found AS (
    SELECT
        stock,
        year,
        CASE
            WHEN beyond.year IS NULL AND later_catch > 0
                THEN 'The catch after the last count gives no escapement: no day''s effort exceeds '
                || 'least_effort or, in a year with no counts, no catchability is set.'
            WHEN later_catch IS NULL AND days > 5 AND last_counts = 0
                THEN 'The counts end in zeros while the fishery takes fish. '
                || 'If the counter was out, leave those days blank.'
            WHEN beyond.year IS NULL THEN NULL
            WHEN fish IS NULL AND first_unknown IS NOT NULL
                THEN 'The escapement from the catch is unknown, since the catch or effort of '
                || first_unknown || ' is. Each day needs both, for every area; and a catch of several species needs the stock''s.'
            WHEN fish IS NULL THEN 'The escapement from the catch is unknown. It needs three open days that have a count or, '
                || 'with no counts, a catchability under which no day takes more than all its fish.'
            WHEN share_interpolated > 0.9
                THEN format('{:.0f}% of the escapement from the catch is interpolated over closed days.',
                    100 * share_interpolated)
        END AS finding
    FROM season
    LEFT JOIN escapement_beyond_counts AS beyond USING (stock, year)
    UNION ALL
    SELECT stock, year, 'The counts are not extended, as ' || value
        || ' has no catch of this stock or species that is all by day.'
    FROM yearly_assumption
    SEMI JOIN site_passage USING (stock, year)
    ANTI JOIN fishing_day USING (stock, year)
    WHERE name = 'abundance_from_fishery'
)

SELECT 'warning' AS severity, stock AS subject, year, finding, sources
FROM found
LEFT JOIN escapement_source USING (stock, year)
WHERE finding IS NOT NULL

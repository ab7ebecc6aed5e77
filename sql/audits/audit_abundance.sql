-- Years for which abundance_from_fishery gives no escapement, or one that is nearly all interpolated.
WITH found AS (
    SELECT
        stock,
        year,
        CASE
            WHEN fish IS NULL THEN 'The escapement from the catch is unknown. It needs every day''s catch and effort; and three open '
                || 'days that have a count or, with no counts, a catchability under which no day takes more than all its fish.'
            WHEN share_interpolated > 0.9
                THEN format('{:.0f}% of the escapement from the catch is interpolated over closed days.',
                    100 * share_interpolated)
        END AS finding
    FROM escapement_beyond_counts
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

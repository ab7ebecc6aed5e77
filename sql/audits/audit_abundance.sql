-- Years for which abundance_from_fishery gives no escapement, or one that is nearly all interpolated.
SELECT
    'warning' AS severity,
    stock AS subject,
    year,
    'The escapement from the catch is unknown. It needs every day''s catch and effort; and three open days that have a count '
    || 'or, with no counts, a catchability under which no day takes more than all its fish.' AS finding,
    [source_row(NULL::INTEGER, NULL::VARCHAR, NULL::INTEGER)] AS sources
FROM escapement_beyond_counts
WHERE fish IS NULL
UNION ALL
SELECT DISTINCT
    'warning', asked.stock, asked.year,
    'The counts are not extended, as ' || value || ' has no catch of this stock or species that is all by day.', []
FROM yearly_assumption AS asked
SEMI JOIN site_passage USING (stock, year)
ANTI JOIN fishing_day USING (stock, year)
WHERE name = 'abundance_from_fishery'
UNION ALL
SELECT
    'warning', stock, year,
    format('{:.0f}% of the escapement from the catch is interpolated over closed days.', 100 * share_interpolated), []
FROM escapement_beyond_counts
WHERE share_interpolated > 0.9

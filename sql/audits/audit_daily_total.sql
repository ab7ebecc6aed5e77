-- Yearly escapements that differ from the sum of their daily counts, with jacks and without.
-- Spawners are compared only where nothing is taken above the counter.
WITH daily_sum AS (
    SELECT
        stock,
        year,
        sum(CASE WHEN direction = 'downstream' THEN -fish ELSE fish END) AS fish,
        coalesce(sum(CASE WHEN direction = 'downstream' THEN -fish
            ELSE fish END) FILTER (WHERE maturity = 'jack'), 0) AS jacks,
        sources_of(load_id, sheet, line) AS sources
    FROM dated_daily_count
    GROUP BY stock, year
)

SELECT
    'warning' AS severity,
    stock AS subject,
    year,
    format(
        'The yearly total of {} differs from the daily counts, which sum to {}.{} The yearly total is used unless escapement_method says otherwise.',
        fish_text(total.fish),
        fish_text(daily_sum.fish),
        CASE WHEN list_sort(string_split(fish_text(total.fish), '')) = list_sort(string_split(fish_text(daily_sum.fish),
            ''))
            THEN ' Two digits may have been swapped.' ELSE '' END
    ) AS finding,
    list_prepend(source_row(total.load_id, total.sheet, total.line), daily_sum.sources) AS sources
FROM daily_sum
INNER JOIN reported_total AS total USING (stock, year)
LEFT JOIN (
    SELECT stock, year, true AS is_fished FROM removal_above_counter UNION SELECT stock, year, true FROM yearly_removal
) AS above USING (stock, year)
WHERE
    (total.quantity = 'escapement' OR (total.quantity = 'spawners' AND is_fished IS NULL))
    AND least(abs(total.fish - daily_sum.fish), abs(total.fish - daily_sum.fish + daily_sum.jacks)) > 0.5

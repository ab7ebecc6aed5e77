-- Yearly escapements that differ from the sum of their daily counts, with jacks and without.
-- Spawners are compared only where nothing is taken above the counter.
-- Codes: total-differs-from-daily-counts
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
    'warning' AS severity, stock AS subject, year, 'total-differs-from-daily-counts' AS code,
    total.fish AS yearly_total, daily_sum.fish AS daily_total,
    list_sort(string_split(fish_text(total.fish), '')) = list_sort(string_split(fish_text(daily_sum.fish), '')) AS has_same_digits,
    list_prepend(source_row(total.load_id, total.sheet, total.line), daily_sum.sources) AS sources
FROM daily_sum
INNER JOIN reported_total AS total USING (stock, year)
LEFT JOIN (
    SELECT stock, year, true AS is_fished FROM removal_above_counter UNION SELECT stock, year, true FROM yearly_removal
) AS above USING (stock, year)
WHERE
    (total.quantity = 'escapement' OR (total.quantity = 'spawners' AND is_fished IS NULL))
    AND least(abs(total.fish - daily_sum.fish), abs(total.fish - daily_sum.fish + daily_sum.jacks)) > 0.5

-- Years of a catch or an escapement that look like no data or other units, and not like fish.
-- A zero is doubted between years that all have 1,000 fish or more, in a series that is seldom under a tenth of its median.
-- Units are doubted where such a series has figures that are 300 times smaller, with decimals or for three years together.
-- Codes: zero-in-large-series, figures-in-thousands
WITH yearly AS (
    SELECT stock AS subject, quantity AS series, quantity, year, fish, source_row(load_id, sheet, line) AS source FROM reported_total
    UNION ALL
    SELECT fishery, concat_ws('|', species, stock), 'catch', year, sum(fish), min(source_row(load_id, sheet, line))
    FROM counted_catch
    GROUP BY ALL
),

placed AS (
    SELECT
        *,
        fish > 0 AND fish < quantile_cont(fish, 0.75) FILTER (WHERE fish > 0) OVER whole / 300 AS is_tiny,
        count(*) FILTER (WHERE fish > 0) OVER whole AS years_with_fish,
        min(year) FILTER (WHERE fish > 0) OVER whole AS first_year,
        max(year) FILTER (WHERE fish > 0) OVER whole AS last_year
    FROM yearly
    WHERE fish IS NOT NULL
    WINDOW whole AS (PARTITION BY subject, series, quantity)
),

judged AS (
    SELECT
        subject, series, quantity,
        min(fish) FILTER (WHERE fish > 0 AND NOT is_tiny) AS least,
        median(fish) FILTER (WHERE fish > 0 AND NOT is_tiny) AS usual,
        count(DISTINCT year % 2) FILTER (WHERE fish > 0) = 2 AS has_both_lines,
        count(*) FILTER (WHERE is_tiny) AS tiny_years,
        1000 * median(fish) FILTER (WHERE is_tiny) AS tiny_in_thousands,
        bool_or(fish % 1 <> 0) FILTER (WHERE is_tiny) AS has_decimals
    FROM placed
    WHERE years_with_fish >= 6
    GROUP BY subject, series, quantity
),

doubt AS (
    SELECT
        subject, series, quantity, year, least, usual, source,
        CASE
            WHEN fish = 0 AND year BETWEEN first_year AND last_year AND has_both_lines THEN 'zero-in-large-series'
            WHEN is_tiny AND (has_decimals OR tiny_years >= 3) AND tiny_in_thousands BETWEEN usual / 4 AND usual * 4
                THEN 'figures-in-thousands'
        END AS code
    FROM placed
    INNER JOIN judged USING (subject, series, quantity)
    WHERE least >= 1000 AND least >= usual / 10
)

-- Only if: SELECT subject FROM yearly GROUP BY subject, series, quantity HAVING min(fish) < max(fish) / 300
SELECT
    'warning' AS severity, subject, min(year) AS year, code, quantity, list_sort(list(doubt.year)) AS years, least, usual,
    list(source ORDER BY doubt.year) AS sources
FROM doubt
WHERE code IS NOT NULL
GROUP BY subject, series, quantity, code, least, usual

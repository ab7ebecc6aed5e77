-- Years of a catch or an escapement that look like no data or other units, and not like fish.
-- A zero is doubted between years that all have 1,000 fish or more, in a series that is seldom under a tenth of its median.
-- Units are doubted where such a series has figures that are 300 times smaller, with decimals or for three years together.
WITH yearly AS (
    SELECT
        fishery AS subject, concat_ws('|', species, stock) AS series, 'catch' AS what, year, sum(fish) AS fish,
        min(source_row(load_id, sheet, line)) AS source
    FROM counted_catch
    GROUP BY ALL
    UNION ALL
    SELECT stock, quantity, quantity, year, fish, source_row(load_id, sheet, line) FROM reported_total
),

placed AS (
    SELECT
        *,
        quantile_cont(fish, 0.75) FILTER (WHERE fish > 0) OVER own AS high,
        fish > 0 AND fish < high / 300 AS is_tiny,
        count(*) FILTER (WHERE fish > 0) OVER own AS years,
        min(year) FILTER (WHERE fish > 0) OVER own AS first_year,
        max(year) FILTER (WHERE fish > 0) OVER own AS last_year
    FROM yearly
    WHERE fish IS NOT NULL
    WINDOW own AS (PARTITION BY subject, series, what)
),

judged AS (
    SELECT
        subject, what,
        min(fish) FILTER (WHERE fish > 0 AND NOT is_tiny) AS least,
        median(fish) FILTER (WHERE fish > 0 AND NOT is_tiny) AS usual,
        count(DISTINCT year % 2) FILTER (WHERE fish > 0) = 2 AS has_both_lines,
        list({'year': year, 'source': source} ORDER BY year) FILTER (WHERE fish = 0 AND year BETWEEN first_year AND last_year)
            AS zeros,
        list({'year': year, 'source': source} ORDER BY year) FILTER (WHERE is_tiny) AS tiny,
        1000 * median(fish) FILTER (WHERE is_tiny) AS tiny_in_thousands,
        bool_or(fish % 1 <> 0) FILTER (WHERE is_tiny) AS has_decimals
    FROM placed
    WHERE years >= 6
    GROUP BY subject, series, what
    HAVING least >= 1000 AND least >= usual / 10
),

found AS (
    SELECT
        subject, zeros AS years,
        format('The {} is zero in {{}}, and never under {} in other years. If those were not recorded, leave them blank.',
            what, fish_text(least)) AS wording
    FROM judged
    WHERE zeros IS NOT NULL AND has_both_lines
    UNION ALL
    SELECT
        subject, tiny,
        format('The {} of {{}} is about a thousandth of its usual {}. If those years are in thousands, correct them.',
            what, fish_text(usual))
    FROM judged
    WHERE (has_decimals OR len(tiny) >= 3) AND tiny_in_thousands BETWEEN usual / 4 AND usual * 4
)

SELECT
    'warning' AS severity,
    subject,
    years[1].year AS year,
    format(wording, array_to_string([own.year FOR own IN years], ', ')) AS finding,
    [own.source FOR own IN years] AS sources
FROM found

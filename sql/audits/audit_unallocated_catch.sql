-- Mixed catch that no stock receives, and shares that add up to more than the whole.
WITH shared AS (
    SELECT
        fishery, species, year, strict_sum(proportion) AS share,
        bool_or(is_estimated) AS is_estimated, bool_or(method = 'no estimate') AS lacks_estimate
    FROM catch_allocation
    GROUP BY ALL
),

judged AS (
    SELECT
        catch.*,
        CASE
            WHEN shared.year IS NULL THEN 'No stock receives this catch. Load it with a stock, or load its stock shares, or set split_by_run_size or stock_share.'
            WHEN lacks_estimate THEN 'Its stock shares are estimated only for other years. Set stock_share, split_by_run_size or '
                || 'vulnerability_from_year. The last needs shares for a whole year and all ages, and each stock''s terminal_run.'
            WHEN is_estimated AND share IS NULL THEN 'Its estimated shares do not cover all its strata, or all the stocks that assumptions give a part in it.'
            WHEN share IS NULL THEN 'This catch cannot be split: a stock''s run is unknown, or the fixed shares exceed the whole.'
            WHEN share < 0.998 THEN format('No stock receives {:.1f}% of this catch.', 100 * (1 - share))
        END AS problem
    FROM counted_catch AS catch
    LEFT JOIN shared ON shared.fishery = catch.fishery AND shared.year = catch.year AND shared.species IS NOT DISTINCT
    FROM catch.species
    WHERE catch.stock IS NULL AND catch.fish > 0
)

SELECT
    'warning' AS severity,
    fishery AS subject,
    min(year) AS year,
    format('{} fish{} in {} year(s) up to {}: {}', fish_text(sum(fish)), coalesce(' (' || species
        || ')', ''), count(DISTINCT judged.year), max(judged.year), problem)
        AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM judged
WHERE problem IS NOT NULL
GROUP BY fishery, species, problem

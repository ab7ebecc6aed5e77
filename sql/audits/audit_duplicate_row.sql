-- Catches, counts and surveys that are alike in every column. Catches and counts are added up, so a copy counts twice.
-- Codes: duplicate-rows
WITH recorded AS (
    SELECT
        'catch' AS kind, fishery AS subject, year, load_id, sheet, line,
        count(*) OVER (PARTITION BY fishery, year, species, stock, period, date, area, gear, age, origin, maturity, fish, note) AS copies
    FROM catch
    WHERE fish > 0
    UNION ALL
    SELECT
        'daily count', stock, year, load_id, sheet, line,
        count(*) OVER (PARTITION BY stock, year, site, date, direction, maturity, origin, fish)
    FROM daily_count
    WHERE fish <> 0
    UNION ALL
    SELECT
        'survey', stock, year, load_id, sheet, line,
        count(*) OVER (PARTITION BY stock, year, area, date, survey_type, observer, fish, dead_fish)
    FROM survey
    WHERE fish > 0
)

SELECT
    'warning' AS severity, subject, year, 'duplicate-rows' AS code, kind, round(sum(1 - 1 / copies))::BIGINT AS surplus,
    sources_of(load_id, sheet, line) AS sources
FROM recorded
WHERE copies > 1
GROUP BY kind, subject, year

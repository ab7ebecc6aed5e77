-- Catches, counts and surveys that are alike in every column. Catches and counts are added up, so a copy counts twice.
WITH alike AS (
    SELECT 'catch' AS kind, fishery AS subject, year, count(*) AS copies, sources_of(load_id, sheet, line) AS sources
    FROM catch
    WHERE fish > 0
    GROUP BY fishery, year, species, stock, period, date, area, gear, age, fish, note
    UNION ALL
    SELECT 'daily count', stock, year, count(*), sources_of(load_id, sheet, line)
    FROM daily_count
    WHERE fish <> 0
    GROUP BY stock, year, site, date, direction, maturity, fish
    UNION ALL
    SELECT 'survey', stock, year, count(*), sources_of(load_id, sheet, line)
    FROM survey
    WHERE fish > 0
    GROUP BY stock, year, area, date, survey_type, observer, fish, dead_fish
)

SELECT
    'warning' AS severity,
    subject,
    year,
    format('{} {} row(s) duplicate another in every column. If they are copies, load the file again with --repeats drop.', sum(copies - 1), kind)
        AS finding,
    flatten(list(sources)) AS sources
FROM alike
WHERE copies > 1
GROUP BY kind, subject, year

-- Runs and catches that span New Year with no assumption to say when their year starts, or what it is named for.
-- Codes: run-year-inferred, run-split-at-new-year, catch-split-at-new-year, spring-and-fall-steelhead
-- Codes: winter-catch-without-dates, catch-year-named-for-start
WITH winter AS (
    SELECT * FROM run_year_start WHERE starts <> '01-01'
),

doubt AS (
    SELECT
        stock, fishery, sources,
        CASE
            WHEN start.method = 'inferred' THEN 'run-year-inferred'
            WHEN start.method IS NULL AND stock IS NOT NULL THEN 'run-split-at-new-year'
            WHEN start.method IS NULL AND season.starts IS NOT NULL AND fishery NOT IN (
                SELECT fishery FROM catch SEMI JOIN run_year_start USING (stock)
            ) THEN 'catch-split-at-new-year'
        END AS code,
        start.starts, named_for
    FROM winter_season AS season
    LEFT JOIN (
        SELECT stock AS its_stock, fishery AS its_fishery, starts, named_for, method FROM run_year_start
    ) AS start ON its_stock = stock OR its_fishery = fishery
    UNION ALL
    SELECT stock, NULL, [min(source_row(load_id, sheet, line))], 'spring-and-fall-steelhead', NULL, NULL
    FROM daily_count
    SEMI JOIN (SELECT stock FROM stock WHERE species = 'steelhead') AS steelhead USING (stock)
    ANTI JOIN run_year_start USING (stock)
    ANTI JOIN winter_season USING (stock)
    WHERE fish > 0
    GROUP BY stock
    HAVING min(month(date)) < 5 AND max(month(date)) > 9
    UNION ALL
    SELECT NULL, fishery, [min(source_row(load_id, sheet, line))], 'winter-catch-without-dates', NULL, NULL
    FROM catch
    WHERE date IS NULL AND (fishery IN (SELECT fishery FROM winter) OR stock IN (SELECT stock FROM winter))
    GROUP BY fishery
    HAVING min(period_order(period)) FILTER (WHERE period IS NOT NULL) BETWEEN 1 AND 13 AND max(period_order(period)) BETWEEN 40 AND 53
    UNION ALL
    SELECT NULL, fishery, [source_row(load_id, sheet, line)], 'catch-year-named-for-start', NULL, NULL
    FROM assumption
    WHERE name = 'run_year_starts' AND fishery IN (SELECT fishery FROM winter WHERE named_for = 'start') AND NOT EXISTS (
        FROM assumption AS named WHERE named.name = 'run_year_named' AND named.stock IS NULL
            AND coalesce(named.fishery = assumption.fishery, true)
    )
)

SELECT 'warning' AS severity, coalesce(stock, fishery) AS subject, NULL::INTEGER AS year, code, starts, named_for, sources
FROM doubt
WHERE code IS NOT NULL

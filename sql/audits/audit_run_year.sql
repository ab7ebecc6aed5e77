-- Runs and catches that span New Year with no assumption to say when their year starts.
WITH found AS (
    SELECT
        stock, fishery, sources,
        CASE
            WHEN own.method = 'inferred' THEN format(
                'The run spans New Year. Its year is taken to start on {} (month-day), and is named for the year in which it {}s. '
                || 'Set run_year_starts, and perhaps run_year_named, to confirm or change that.', own.starts, named_for
            )
            WHEN own.method IS NULL AND stock IS NOT NULL
                THEN 'Fish come all through New Year, and are split between two runs there. Set run_year_starts: 01-01 if that is right.'
            WHEN own.method IS NULL AND winter.starts IS NOT NULL AND fishery NOT IN (
                SELECT fishery FROM catch SEMI JOIN run_year_start USING (stock)
            ) THEN 'The catch spans New Year, and is split between two runs there. Set run_year_starts: 01-01 if that is right.'
        END AS finding
    FROM winter_season AS winter
    LEFT JOIN (
        SELECT stock AS its_stock, fishery AS its_fishery, starts, named_for, method FROM run_year_start
    ) AS own ON its_stock = stock OR its_fishery = fishery
    UNION ALL
    SELECT
        stock, NULL, [min(source_row(load_id, sheet, line))],
        'Steelhead are counted in both spring and fall, and those are different runs. Set run_year_starts: 01-01 if they are not.'
    FROM daily_count
    SEMI JOIN (SELECT stock FROM stock WHERE species = 'steelhead') AS steelhead USING (stock)
    ANTI JOIN run_year_start USING (stock)
    ANTI JOIN winter_season USING (stock)
    WHERE fish > 0
    GROUP BY stock
    HAVING min(month(date)) < 5 AND max(month(date)) > 9
)

SELECT 'warning' AS severity, coalesce(stock, fishery) AS subject, NULL::INTEGER AS year, finding, sources
FROM found
WHERE finding IS NOT NULL

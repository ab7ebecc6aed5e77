-- Runs and catches that span New Year with no assumption to say when their year starts, or what it is named for.
WITH winter AS (
    SELECT * FROM run_year_start WHERE starts <> '01-01'
),

found AS (
    SELECT
        stock, fishery, sources,
        CASE
            WHEN own.method = 'inferred' THEN format(
                'The run spans New Year. Its year is taken to start on {} (month-day), and is named for the year in which it {}s. '
                || 'Set run_year_starts, and perhaps run_year_named, to confirm or change that.', own.starts, named_for
            )
            WHEN own.method IS NULL AND stock IS NOT NULL
                THEN 'Fish come all through New Year, and are split between two runs there. Set run_year_starts: 01-01 if that is right.'
            WHEN own.method IS NULL AND season.starts IS NOT NULL AND fishery NOT IN (
                SELECT fishery FROM catch SEMI JOIN run_year_start USING (stock)
            ) THEN 'The catch spans New Year, and is split between two runs there. Set run_year_starts: 01-01 if that is right.'
        END AS finding
    FROM winter_season AS season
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
    UNION ALL
    SELECT
        NULL, fishery, [min(source_row(load_id, sheet, line))],
        'Its catch is by week, from both ends of the calendar year, and has no dates, so it stays in the year that is given. '
        || 'If that is not the run year, give it dates, or the run''s year.'
    FROM catch
    WHERE date IS NULL AND (fishery IN (SELECT fishery FROM winter) OR stock IN (SELECT stock FROM winter))
    GROUP BY fishery
    HAVING min(period_order(period)) FILTER (WHERE period IS NOT NULL) BETWEEN 1 AND 13 AND max(period_order(period)) BETWEEN 40 AND 53
    UNION ALL
    SELECT
        NULL, fishery, [source_row(load_id, sheet, line)],
        'Its catch goes to the year in which its own year starts. If its fish spawn the summer after, set run_year_named to end.'
    FROM assumption
    WHERE name = 'run_year_starts' AND fishery IN (SELECT fishery FROM winter WHERE named_for = 'start') AND NOT EXISTS (
        FROM assumption AS named WHERE named.name = 'run_year_named' AND named.stock IS NULL
            AND coalesce(named.fishery = assumption.fishery, true)
    )
)

SELECT 'warning' AS severity, coalesce(stock, fishery) AS subject, NULL::INTEGER AS year, finding, sources
FROM found
WHERE finding IS NOT NULL

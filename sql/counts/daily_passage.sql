-- Each stock's net fish upstream by site and day, with early and late runs as stocks of their own.
-- The stock that was counted keeps its whole passage too, so never add it to its own runs. The split is taken as exact.
-- Days that are estimated from the catch have the site "from catch".
-- Key: scenario, stock, site, year, date
-- Empty without: daily_count, period_count, abundance_from_fishery
WITH split AS (
    SELECT scenario, stock, year, date, list({'stock': run_stock, 'share': proportion}) AS runs
    FROM by_scenario.run_split
    GROUP BY scenario, stock, year, date
),

passage AS (
    SELECT * FROM by_scenario.site_passage
    UNION ALL BY NAME
    SELECT
        scenario, stock, 'from catch' AS site, year, date, fish, variance AS gap_variance, false AS is_missed,
        true AS is_estimated, false AS is_tower, true AS is_from_catch
    FROM by_scenario.passage_from_catch
),

part AS (
    SELECT passage.*, unnest(list_prepend({'stock': passage.stock, 'share': 1.0::DOUBLE}, split.runs)) AS run
    FROM passage
    LEFT JOIN split USING (scenario, stock, year, date)
)

SELECT
    scenario,
    run.stock AS stock,
    site,
    year,
    date,
    period,
    CASE WHEN run.share = 0 THEN 0 ELSE fish * run.share END AS fish,
    variance * run.share * run.share AS variance,  -- Variance of a counted day's figure.
    CASE WHEN run.share = 0 THEN 0 ELSE gap_variance * run.share * run.share END
        AS gap_variance,  -- The day's part of the variance of filling its gap.
    is_missed AND run.share IS DISTINCT FROM 0 AS is_missed,  -- True if the day has no whole count.
    is_estimated,  -- True if the source estimated the day's figure.
    is_tower,  -- True if it rests on a tower's periods.
    is_from_catch IS TRUE AS is_from_catch,  -- True if it is estimated from the catch.
    nullif(part.stock, run.stock) AS split_from  -- For an early or late run, the stock that was counted.
FROM part

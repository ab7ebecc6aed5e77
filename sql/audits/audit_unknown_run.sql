-- Why a stock's escapement, run or return by age is unknown, for years in which it has some data and no reported return.
WITH reason AS (
    SELECT stock, year, 'What was caught or removed above the counter is unknown, or exceeds the inriver run, so the spawners are unknown.' AS problem
    FROM escapement
    WHERE spawners IS NULL AND inriver_run IS NOT NULL
    UNION ALL
    SELECT stock, year, 'The run is smaller than its spawners.' FROM annual_run WHERE run < spawners
    UNION ALL
    SELECT
        stock, year,
        'Surveys give no escapement. Set index_fraction, calibrate_index_on, stream_life or share_seen; or name an index in escapement_method.'
    FROM survey_index
    ANTI JOIN (SELECT stock FROM escapement WHERE spawners IS NOT NULL) AS estimated USING (stock)
    UNION ALL
    SELECT
        stock, year,
        'The catch' || coalesce(' of ' || fishery, '') ||
            ' is unknown, and so is the run. Where a year has no row because nothing was caught, set missing_catch to zero.'
    FROM run_part
    ANTI JOIN rated_stock USING (stock)
    WHERE part = 'catch' AND fish IS NULL AND spawners IS NOT NULL AND (fishery IS NOT NULL OR stock IN (SELECT stock
    FROM stock_age_composition))
    UNION ALL
    SELECT stock, year, 'The run has no ages. Load samples, or set ages_from_stock, ages_from_fishery, ages_from_year or fill_ages_with_mean.'
    FROM annual_run
    ANTI JOIN (SELECT stock, year FROM reconstructed_return WHERE fish IS NOT NULL) AS aged USING (stock, year)
    WHERE run IS NOT NULL AND stock IN (SELECT stock FROM annual_run GROUP BY stock HAVING count(*) > 1)
)

SELECT
    'warning' AS severity,
    stock AS subject,
    min(year) AS year,
    format('In {} year(s) up to {}: {}', count(*), max(reason.year), problem) AS finding,
    flatten(list(sources)) AS sources
FROM reason
ANTI JOIN (SELECT DISTINCT stock FROM reported_return UNION SELECT stock FROM reported_estimate
WHERE quantity = 'recruits') AS given USING (stock)
LEFT JOIN escapement_source USING (stock, year)
GROUP BY stock, problem

-- The source rows that speak of each stock's escapement in a year, whichever method is used.
-- Key: stock, year
WITH source AS (
    SELECT stock, year, load_id, sheet, line FROM reported_estimate WHERE quantity IN ('escapement', 'spawners')
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM dated_daily_count
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM dated_period_count
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM dated_survey
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM mark_recapture
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM area_escapement
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM run_index
    UNION ALL
    SELECT stock, year, load_id, sheet, line FROM capture_history WHERE stage = 'adult'
)

SELECT stock, year, sources_of(load_id, sheet, line) AS sources
FROM source
GROUP BY stock, year

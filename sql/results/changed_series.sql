-- The yearly figures of each stored fit or goal that now differ, are new or are gone.
-- Differences under one part in a billion are rounding, and do not count.
-- Key: scenario, result_id, stock, series, year
WITH stored AS (
    SELECT scenario, result_series.* FROM result_series INNER JOIN result USING (result_id)
),

-- An analysis of years, not of broods, also gains a year that has spawners, a run or an index. Nothing else adds one.
present AS (
    SELECT result.scenario, result_id, stock, series, now.year, value
    FROM (SELECT result_id, scenario FROM result) AS result
    INNER JOIN result_selection AS selection USING (result_id)
    INNER JOIN (SELECT result_id, stock, series, list(year) AS years FROM result_series GROUP BY ALL) AS used
        USING (result_id)
    INNER JOIN assessment_series AS now USING (scenario, stock, series)
    WHERE list_contains(used.years, now.year) OR (
        NOT of_broods
        AND (series IN ('spawners', 'run', 'sum of peaks', 'peak count') OR starts_with(series, 'covariate '))
        AND coalesce(list_contains(selection.years, now.year), true) AND NOT list_contains(excluded, now.year)
    )
)

SELECT
    scenario,
    result_id,
    stock,
    series,  -- Its name in assessment_series.
    year,
    stored.value AS value_then,  -- The figure that was used.
    present.value AS value_now  -- The figure that would be used now.
FROM stored
FULL JOIN present USING (scenario, result_id, stock, series, year)
WHERE coalesce(abs(present.value - stored.value) > 1e-9 * abs(stored.value), coalesce(present.value,
    stored.value) IS NOT NULL)

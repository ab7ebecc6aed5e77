-- Every yearly figure, other than the brood table, that a fit or goal can draw on.
-- A covariate is named "covariate NAME".
-- Key: scenario, stock, series, year
WITH figure AS (
    SELECT
        scenario, stock, year,
        unnest([
            'spawners', 'filled_spawners', 'spawners_cv', 'is_from_surveys', 'catch', 'catch_cv', 'run', 'run_cv',
            'exploitation_rate', 'is_rough'
        ]) AS series,
        unnest([
            CASE WHEN NOT spawners_filled THEN spawners END, CASE WHEN spawners_filled THEN spawners END, spawners_cv,
            CASE WHEN is_from_surveys(method) THEN 1 END,
            catch, catch_cv, run, run_cv, exploitation_rate, is_rough::DOUBLE
        ]) AS value
    FROM assessment_year
    UNION ALL
    SELECT DISTINCT
        scenario, stock, year, unnest(['age_' || total_age, 'sample_size']), unnest([proportion, sample_size])
    FROM assessment_age
    UNION ALL
    SELECT scenario, stock, year, unnest(['sum of peaks', 'peak count']), unnest([sum_of_peaks, peak_count])
    FROM survey_index
    UNION ALL
    SELECT scenario, stock, year, 'recruits_cv', ratio(se, fish) FROM reported_total CROSS JOIN scenario
    WHERE quantity = 'recruits'
    UNION ALL
    SELECT scenario, stock, year, 'covariate ' || name, value
    FROM stock_covariate
    CROSS JOIN scenario
    WHERE age IS NULL AND stock IS NOT NULL
)

SELECT
    scenario,
    stock,
    series,  -- A column of assessment_year; an age's share, as age_4; sample_size; recruits_cv; a survey index; or a covariate.
    year,
    value  -- Its value.
FROM figure
WHERE value IS NOT NULL

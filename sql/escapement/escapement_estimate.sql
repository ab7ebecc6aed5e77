-- Every method's estimate of each year's fish in the river, side by side. The view observed_run picks one.
-- Key: scenario, stock, year, method
-- Separate for each: stock
WITH estimate AS (
    SELECT *, method = 'reported spawners' AS is_net FROM full_estimate
    UNION ALL
    SELECT scenario, stock, year, 'expanded surveys', fish, se, se IS NOT NULL, false FROM survey_estimate
    UNION ALL
    SELECT scenario, stock, year, 'area under the curve', fish, se, se IS NOT NULL, false
    FROM area_under_curve
    UNION ALL
    SELECT scenario, stock, year, 'expanded index', fish, se, se IS NOT NULL, is_net FROM index_expansion
    UNION ALL
    SELECT scenario, stock, year, 'exploitation rate', fish, se, se IS NOT NULL, true
    FROM escapement_from_catch
    UNION ALL
    SELECT scenario, stock, year, 'yearly effort', fish, se, se IS NOT NULL, false
    FROM escapement_from_effort
    UNION ALL
    SELECT scenario, stock, year, unnest(['sum of peaks', 'peak count']), unnest([sum_of_peaks, peak_count]), NULL,
        false, false
    FROM survey_index
    UNION ALL
    SELECT scenario, stock, year, method, fish, se, true, run IS NOT NULL FROM modelled_estimate WHERE stage = 'adult'
)

SELECT
    scenario,
    stock,
    year,
    method,
    fish,
    se,
    has_count_error,  -- False if the standard error is only that of filling gaps, or if there is none.
    is_net,  -- True if removals above the counter are already subtracted.
    method IN ('sum of peaks', 'peak count') AS is_index,  -- True for a bare index, which is used only if it is named.
    list_position(
        (SELECT choices FROM assumption_kind WHERE name = 'escapement_method'), method
    ) AS preference  -- Place in the order in which methods are preferred.
FROM estimate

--: fish, se = stored if method IN ('run reconstruction', 'darroch', 'smoothed recapture')
--:   stored <- modelled_estimate.{column} by stock, year, stage='adult', method
--: fish = estimate
--:   estimate <- full_estimate.fish
--:   estimate <- survey_estimate.fish if method = 'expanded surveys'
--:   estimate <- area_under_curve.fish if method = 'area under the curve'
--:   estimate <- index_expansion.fish if method = 'expanded index'
--:   estimate <- escapement_from_catch.fish if method = 'exploitation rate'
--:   estimate <- escapement_from_effort.fish if method = 'yearly effort'
--:   estimate <- survey_index.sum_of_peaks if method = 'sum of peaks'
--:   estimate <- survey_index.peak_count if method = 'peak count'
--: se = se
--:   se <- full_estimate.se
--:   se <- survey_estimate.se if method = 'expanded surveys'
--:   se <- area_under_curve.se if method = 'area under the curve'
--:   se <- index_expansion.se if method = 'expanded index'
--:   se <- escapement_from_catch.se if method = 'exploitation rate'
--:   se <- escapement_from_effort.se if method = 'yearly effort'

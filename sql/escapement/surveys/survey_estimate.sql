-- A year's inriver run from its expanded surveys: their mean in each index area, summed over the areas.
-- Several surveys give the standard error of their mean; a lone survey keeps its own.
-- The total is unknown if an area that is expanded in other years has no usable survey.
-- Method: Clark 2001, ADF&G Regional Information Report 3A01-08.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH by_area AS (
    SELECT
        scenario,
        stock,
        year,
        count(*) AS surveys,
        avg(inriver_run) AS fish,
        coalesce(nullif(var_samp(inriver_run), 0), avg(se * se)) / count(*) AS variance,
        count(DISTINCT coalesce(area, '')) OVER (PARTITION BY scenario, stock) AS areas
    FROM survey_expansion
    WHERE left_out IS NULL
    GROUP BY scenario, stock, year, area
),

by_year AS (
    SELECT
        scenario,
        stock,
        year,
        sum(surveys)::BIGINT AS surveys,
        CASE WHEN count(*) = max(areas) THEN sum(fish) END AS fish,
        CASE WHEN count(*) = max(areas) THEN sqrt(strict_sum(variance)) END AS se
    FROM by_area
    GROUP BY scenario, stock, year
)

SELECT
    scenario,
    stock,
    year,
    surveys,  -- Surveys used.
    fish,
    se,
    ratio(se, fish) AS cv
FROM by_year

--: survey <- survey_expansion.inriver_run by stock, year, area, left_out=NULL
--: left_out <- survey_expansion.left_out by stock, year where that.left_out IS NOT NULL
--:
--: fish if fish IS NULL
--:   "Unknown: an area that is expanded in other years has no usable survey."
--:   area <- /by_area.fish
--:   from left_out
--: fish = sum(area)
--:   "The runs of the index areas."
--:   area <- /by_area.fish
--:   from left_out
--:
--: se if fish IS NULL
--:   "Unknown, as the run is."
--:   run <- fish
--: se = sqrt(sum(area_variance))
--:   area_variance <- /by_area.variance
--:   from left_out
--:
--: @by_area key stock, year, area
--: @by_area shows area, var_samp(inriver_run) AS spread
--: by_area.fish = mean(survey)
--:   "The mean of the year's expanded surveys."
--:
--: by_area.variance = var(survey) / length(survey) if spread > 0
--:   "The variance of the mean of the year's expanded surveys."
--: by_area.variance = mean(survey_se ** 2) / surveys
--:   survey_se <- survey_expansion.se by stock, year, area, left_out=NULL
--:       where that.se IS NOT NULL OR this.variance IS NULL
--:
--: by_area.surveys = length(survey)

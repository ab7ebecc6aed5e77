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

-- Each year's survey indices: the sum of its index areas' peaks, and the highest total of any one day.
-- The index areas are those that the assumption index_area names, or else all that have been surveyed.
-- The sum is unknown if any of them has no usable survey that year. Neither index is an escapement.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH by_day AS (
    SELECT
        scenario,
        stock,
        year,
        area,
        date,
        max(index_fish) AS fish,
        count(*) AS surveys,
        coalesce(any_value(index_areas), count(DISTINCT coalesce(area, '')) OVER (PARTITION BY scenario,
            stock)) AS areas
    FROM survey_review
    WHERE left_out IS NULL
    GROUP BY scenario, stock, year, area, date
),

marked AS (
    SELECT
        *,
        row_number() OVER (PARTITION BY scenario, stock, year, area ORDER BY fish DESC) = 1 AS is_peak,
        sum(fish) OVER (PARTITION BY scenario, stock, year, date) AS day_fish
    FROM by_day
)

SELECT
    scenario,
    stock,
    year,
    sum(surveys)::BIGINT AS surveys,  -- Surveys used.
    count_if(is_peak)::BIGINT AS areas_surveyed,  -- Index areas with a usable survey.
    max(areas) AS areas,  -- Index areas in all.
    CASE WHEN count_if(is_peak) = max(areas) THEN sum(fish) FILTER (WHERE is_peak) END
        AS sum_of_peaks,  -- Each area's highest count, summed.
    max(day_fish) AS peak_count  -- The highest count of one day, summed over the areas surveyed on it.
FROM marked
GROUP BY scenario, stock, year

--: left_out <- survey_review.left_out by stock, year where that.left_out IS NOT NULL
--:
--: sum_of_peaks if sum_of_peaks IS NULL
--:   "Unknown: an index area has no usable survey."
--:   peak <- /peak.fish
--:   from left_out
--: sum_of_peaks = sum(peak)
--:   "The highest count of each index area."
--:   peak <- /peak.fish
--:   from left_out
--:
--: peak_count = max(day)
--:   "The highest count of one day."
--:   day <- /day.day_fish
--:   from left_out
--:
--: @by_day key stock, year, date, area
--: by_day.fish = max(survey)
--:   survey <- survey_review.index_fish by stock, year, area, date, left_out=NULL
--:
--: @peak is FROM marked WHERE is_peak
--: @peak key stock, year, area
--: peak.fish = max(survey)
--:   survey <- survey_review.index_fish by stock, year, area, left_out=NULL
--:
--: @day is SELECT DISTINCT scenario, stock, year, date, day_fish FROM marked
--: @day key stock, year, date
--: day.day_fish = sum(area)
--:   area <- /by_day.fish by stock, year, date

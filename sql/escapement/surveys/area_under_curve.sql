-- Escapement from the area under the curve of live counts, by trapezoids, summed over the index areas.
-- Fish-days are divided by the stream life, and each count by the observer efficiency. A first or last count
-- over zero adds half a stream life of its fish. An area needs counts on three days; those of one day are averaged.
-- The variance needs a CV for the counts, for the stream life, and for the efficiency if one is given.
-- Method: English, Bocking and Irvine 1992; Hilborn, Bue and Sharr 1999.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH by_day AS (
    SELECT
        survey.scenario,
        survey.stock,
        survey.year,
        survey.area,
        survey.date,
        as_number(rule_for(rules.rule, 'stream_life', lower(survey.area))) AS life,
        as_number(rules.rule['stream_life_cv']) AS life_cv,
        avg(survey.fish / coalesce(as_number(rule_for(rules.rule, 'observer_efficiency', survey.rating)), 1)) AS fish,
        any_value(as_number(rules.rule['survey_count_cv'])) / sqrt(count(*)) AS count_cv,
        strict_sum(coalesce(
            as_number(rules.rule['observer_efficiency_cv']),
            CASE WHEN rule_for(rules.rule, 'observer_efficiency', survey.rating) IS NULL THEN 0 END
        )) / count(*) AS efficiency_cv,
        any_value(survey.index_areas) AS index_areas
    FROM survey_review AS survey
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE survey.left_out IS NULL AND survey.date IS NOT NULL
    GROUP BY survey.scenario, survey.stock, survey.year, survey.area, survey.date, life, life_cv
),

weighted AS (
    SELECT
        *,
        (coalesce(lead(date) OVER season, date) - coalesce(lag(date) OVER season, date)) / 2 AS days,
        (lag(date) OVER season IS NULL)::INTEGER / 2 + (lead(date) OVER season IS NULL)::INTEGER / 2 AS tail,
        CASE WHEN count(*) OVER (PARTITION BY scenario, stock, year, area) > 2
            THEN fish * (ratio(days, life) + tail) END AS part,
        coalesce(index_areas, count(DISTINCT coalesce(area, '')) OVER (PARTITION BY scenario, stock)) AS areas
    FROM by_day
    WINDOW season AS (PARTITION BY scenario, stock, year, area ORDER BY date)
)

SELECT
    scenario,
    stock,
    year,
    count(*) AS survey_days,  -- Days surveyed, over all areas.
    sum(fish * days) AS fish_days,  -- Area under the curve between the first and last surveys.
    CASE WHEN count(DISTINCT coalesce(area, '')) = max(areas) THEN strict_sum(part) END AS fish,
    CASE WHEN count(DISTINCT coalesce(area, '')) = max(areas) THEN sqrt(
        strict_sum(power(part * count_cv, 2)) + power(strict_sum(part * efficiency_cv), 2)
        + power(strict_sum((part - weighted.fish * tail) * life_cv), 2)
    ) END AS se,
    ratio(sum(weighted.fish * tail), sum(part)) AS share_in_tails  -- Share of the estimate that lies before the first survey or after the last.
FROM weighted
GROUP BY scenario, stock, year
HAVING count(life) > 0

--: left_out <- survey_review.left_out by stock, year where that.left_out IS NOT NULL
--:
--: fish if fish IS NULL
--:   "Unknown: every index area needs a stream life, and counts on three days."
--:   day <- /weighted.fish
--:   from left_out
--:   under stream_life
--: fish = sum(survey_day)
--:   "The area under the curve of live counts, over the stream life."
--:   survey_day <- /weighted.part
--:   from left_out
--:
--: se
--:   "From the same counts, and the CVs of the counts, the stream life and the efficiency."
--:   run <- fish
--:   under survey_count_cv; stream_life_cv; observer_efficiency_cv
--:
--: @weighted key stock, year, area, date
--: weighted.part = live * (days / stream_life + tail)
--:   live <- fish; stream_life <- assumption.stream_life by item=lower(area)
--:
--: weighted.fish = mean(count / efficiency)
--:   count <- survey_review.fish by stock, year, area, date, left_out=NULL
--:   efficiency <- survey_review.efficiency by stock, year, area, date, left_out=NULL
--:
--: weighted.days
--:   "Half the days from the survey before to the survey after."
--:
--: weighted.tail
--:   "A half for the first or last survey, for the fish outside the surveys."

-- Each survey with the rating that is used for it and, if a rule leaves it out, the reason.
-- Key: scenario, load_id, sheet, line
WITH ruled AS (
    SELECT scenario.scenario, survey.*, rules.rule, strftime(survey.date, '%m-%d') AS month_day
    FROM survey
    CROSS JOIN scenario
    LEFT JOIN rules([
        'survey_rating', 'leave_out_survey', 'survey_first_day', 'survey_last_day', 'survey_max_other_ratio'
    ]) AS rules
        ON rules.scenario = scenario.scenario AND rules.stock = survey.stock AND rules.year = survey.year
)

SELECT
    scenario,
    stock,
    area,
    year,
    date,
    coalesce(rule['survey_rating|' || date], rating) AS rating,
    fish,  -- Live fish seen.
    dead_fish,  -- Carcasses seen.
    counter_fish,  -- Fish known to be in the river that day.
    CASE
        WHEN fish IS NULL THEN 'fish were not counted'
        WHEN rule['leave_out_survey|' || date] = 'yes' THEN 'left out by assumption'
        WHEN is_partial AND rule['leave_out_survey|' || date] IS NULL THEN 'incomplete survey'
        WHEN other_fish > fish * as_number(rule['survey_max_other_ratio']) THEN 'too many of other species'
        -- A window whose last day comes before its first runs over the new year.
        WHEN rule['survey_first_day'] > rule['survey_last_day']
            AND (month_day >= rule['survey_first_day'] OR month_day <= rule['survey_last_day']) THEN NULL
        WHEN month_day < rule['survey_first_day'] OR month_day > rule['survey_last_day']
            THEN 'outside the survey window'
    END AS left_out,
    load_id,
    sheet,
    line
FROM ruled

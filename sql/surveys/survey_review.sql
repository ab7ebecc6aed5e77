-- Each survey with the rating that is used for it and, if a rule leaves it out, the reason.
-- Key: scenario, load_id, sheet, line
-- Separate for each: stock
WITH with_rules AS (
    SELECT
        scenario.scenario,
        survey.*,
        rules.rule,
        strftime(survey.date, '%m-%d') AS month_day,
        string_split(rules.rule['index_area'], chr(10)) AS named_areas
    FROM survey
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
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
    fish + coalesce(list_sum([0, dead_fish, tidal_fish, mouth_fish][:list_position(
        ['live', 'live and dead', 'live, dead and tidal', 'all'], coalesce(rule['index_counts'], 'live')
    )]), 0) AS index_fish,  -- The fish that a peak count holds.
    len(named_areas) AS index_areas,  -- How many index areas are named, if any are.
    counter_fish,  -- Fish known to be in the river that day.
    CASE
        WHEN fish IS NULL THEN 'fish were not counted'
        WHEN rule['leave_out_survey|' || date] = 'yes' THEN 'left out by assumption'
        WHEN NOT list_contains(named_areas, lower(coalesce(area, ''))) THEN 'not an index area'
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
FROM with_rules

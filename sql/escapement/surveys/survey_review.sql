-- Each survey with the rating that is used for it and, if a rule leaves it out, the reason.
-- Key: scenario, load_id, sheet, line
-- Separate for each: stock
WITH with_rules AS (
    SELECT
        scenario.scenario,
        survey.*,
        rules.rule,
        strftime(survey.date, '%m-%d') AS month_day,
        starts,
        string_split(rules.rule['index_area'], chr(10)) AS named_areas
    FROM dated_survey AS survey
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    LEFT JOIN run_year_start USING (stock)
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
        WHEN day_of_run(month_day, starts) < day_of_run(rule['survey_first_day'], starts)
            OR day_of_run(month_day, starts) > day_of_run(rule['survey_last_day'], starts)
            THEN 'outside the survey window'
    END AS left_out,
    load_id,
    sheet,
    line
FROM with_rules

--: @main index_fish
--: @key stock, area, year, date
--: @shows list_position(['live', 'live and dead', 'live, dead and tidal', 'all'],
--:           coalesce(rule['index_counts'], 'live')) AS kinds,
--:       coalesce(as_number(rule_for(rule, 'observer_efficiency',
--:           coalesce(rule['survey_rating|' || date], rating))), 1) AS efficiency
--:
--: fish = counted
--:   counted <- dated_survey.fish by source, stock, area, year, date
--:   under survey_rating by item=date; leave_out_survey by item=date; index_area; survey_max_other_ratio
--:   under survey_first_day; survey_last_day
--:   run_year <- run_year_start.starts by stock
--:
--: index_fish = live + sum(dead) + sum(tidal) + sum(at_mouth)
--:   live <- fish
--:   dead <- dated_survey.dead_fish by source, stock, area, year, date where that.dead_fish IS NOT NULL if kinds > 1
--:   tidal <- dated_survey.tidal_fish by source, stock, area, year, date where that.tidal_fish IS NOT NULL if kinds > 2
--:   at_mouth <- dated_survey.mouth_fish by source, stock, area, year, date where that.mouth_fish IS NOT NULL
--:       if kinds > 3
--:   under index_counts
--:
--: left_out
--:   count <- fish
--:
--: efficiency = assumed given assumed
--:   assumed <- assumption.observer_efficiency by item=rating
--: efficiency = 1
--:   "No observer efficiency is assumed."

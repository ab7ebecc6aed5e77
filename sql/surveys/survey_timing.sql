-- Each survey placed in the run: the share that had passed the reference counter on its day.
-- The reference is the stock named by the assumption timing_stock, or else the stock's own counter.
-- Key: scenario, load_id, sheet, line
-- Empty without: survey
WITH ruled AS (
    SELECT
        survey.*,
        coalesce(rules.rule['timing_stock'], survey.stock) AS timing_stock,
        as_number(rules.rule['survey_min_share_passed']) AS least_share
    FROM by_scenario.survey_review AS survey
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = survey.scenario AND rules.stock = survey.stock
            AND survey.year BETWEEN rules.first_year AND rules.last_year
),

placed AS (
    SELECT
        ruled.*,
        coalesce(
            ruled.counter_fish,
            CASE WHEN ruled.timing_stock = ruled.stock THEN timing.fish_to_date END
        ) AS fish_present,
        coalesce(
            timing.share_passed,
            CASE WHEN ruled.timing_stock = ruled.stock THEN ratio(ruled.counter_fish, total.fish) END
        ) AS share_passed
    FROM ruled
    LEFT JOIN by_scenario.run_timing AS timing
        ON
            timing.scenario = ruled.scenario AND timing.stock = ruled.timing_stock AND timing.year = ruled.year
            AND (timing.date = ruled.date OR (timing.is_over AND timing.date < ruled.date))
    LEFT JOIN reported_total AS total
        ON total.stock = ruled.stock AND total.year = ruled.year AND total.quantity = 'escapement'
    QUALIFY row_number() OVER (
        PARTITION BY ruled.scenario, ruled.load_id, ruled.sheet, ruled.line, ruled.stock, ruled.area, ruled.date
        ORDER BY timing.date DESC
    ) = 1
)

SELECT
    scenario,
    stock,
    area,
    year,
    date,
    rating,
    fish,  -- Live fish seen.
    fish_present,  -- Fish in the river that day, from the stock's own counter.
    timing_stock,  -- The stock whose counter gives the timing.
    share_passed,
    coalesce(left_out, CASE WHEN share_passed < least_share THEN 'too early in the run' END) AS left_out,
    load_id,
    sheet,
    line
FROM placed

-- Each survey placed in the run: the share that had passed the reference counter on its day.
-- The reference is the stock named by the assumption timing_stock, or else the stock's own counter.
-- Key: scenario, load_id, sheet, line
WITH with_reference AS (
    SELECT
        survey.*,
        coalesce(rules.rule['timing_stock'], survey.stock) AS timing_stock,
        as_number(rules.rule['survey_min_share_passed']) AS least_share
    FROM survey_review AS survey
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
),

placed AS (
    SELECT
        with_reference.*,
        coalesce(
            with_reference.counter_fish,
            CASE WHEN with_reference.timing_stock = with_reference.stock THEN timing.fish_to_date END
        ) AS fish_present,
        coalesce(
            timing.share_passed,
            CASE WHEN with_reference.timing_stock = with_reference.stock THEN ratio(with_reference.counter_fish, total.fish) END
        ) AS share_passed
    FROM with_reference
    LEFT JOIN run_timing AS timing
        ON
            timing.scenario = with_reference.scenario AND timing.stock = with_reference.timing_stock AND timing.year = with_reference.year
            AND (timing.date = with_reference.date OR (timing.is_over AND timing.date < with_reference.date))
    LEFT JOIN reported_total AS total
        ON total.stock = with_reference.stock AND total.year = with_reference.year AND total.quantity = 'escapement'
    QUALIFY row_number() OVER (
        PARTITION BY with_reference.scenario, with_reference.load_id, with_reference.sheet, with_reference.line, with_reference.stock, with_reference.area, with_reference.date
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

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

--: @main share_passed
--: @key stock, area, year, date
--: @shows counter_fish, least_share
--:
--: fish = counted
--:   counted <- survey_review.fish by source, stock, area, year, date
--:   share_passed <- share_passed
--:       if least_share + share_passed IS NOT NULL AND coalesce(left_out = 'too early in the run', true)
--:   under survey_min_share_passed
--:
--: fish_present = reported if counter_fish IS NOT NULL
--:   reported <- dated_survey.counter_fish by source, stock, area, year, date
--: fish_present = max(counted)
--:   counted <- run_timing.fish_to_date by stock, year
--:       where (that.date = this.date OR (that.is_over AND that.date < this.date))
--:       AND abs(that.fish_to_date - this.fish_present) < 1e-6
--:
--: share_passed = max(share_passed) given share_passed
--:   share_passed <- run_timing.share_passed by stock=timing_stock, year
--:       where (that.date = this.date OR (that.is_over AND that.date < this.date))
--:       AND abs(that.share_passed - this.share_passed) < 1e-12
--:   under timing_stock
--: share_passed = fish_present / season_fish if share_passed IS NOT NULL
--:   season_fish <- reported_total.fish by stock, year, quantity='escapement'
--:   under timing_stock
--: share_passed
--:   "Unknown: the reference counter has no figure for this day."
--:   under timing_stock
--:
--: left_out
--:   count <- fish

-- Net fish upstream on every day from a site's first count of the season to its last.
-- A day with no count is unknown, unless the assumption missed_days fills it.
-- A run curve fills a gap with its own height, shifted to meet the counts on either side, and adds the days of its tails.
-- The error of filling a gap is measured on the season itself: every counted stretch of the gap's length is
-- interpolated in the same way and compared with its count, and that relative error is applied to the gap.
-- Key: scenario, stock, site, year, date
-- Separate for each: stock
WITH with_fill_rule AS (
    SELECT
        counted.* EXCLUDE (fish),
        rules.rule['missed_days'] AS missed_days,
        coalesce(counted.fish, CASE WHEN missed_days = 'zero' THEN part_counted END) AS fish
    FROM counted_day AS counted
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
),

-- Each counted day is followed by the missed days up to the next counted one. A day that was counted in
-- part holds the season open, so that its fish are never dropped from either end.
stretch AS (
    SELECT
        *,
        lead(fish) OVER season AS next_fish,
        coalesce(lead(date) OVER season - date, 1) AS days,
        row_number() OVER season AS place,
        sum(fish) OVER season AS fish_to_date
    FROM with_fill_rule
    WHERE fish IS NOT NULL OR part_counted > 0
    WINDOW season AS (PARTITION BY scenario, stock, site, year ORDER BY date)
),

trial AS (
    SELECT
        opening.scenario,
        opening.stock,
        opening.site,
        opening.year,
        closing.date - opening.date AS days,
        ratio(
            sum(power(closing.fish_to_date - closing.fish - opening.fish_to_date
                - (opening.fish + closing.fish) / 2 * (closing.place - opening.place - 1), 2)),
            sum(power((opening.fish + closing.fish) / 2 * (closing.place - opening.place - 1), 2))
        ) AS relative_variance
    FROM stretch AS opening
    INNER JOIN stretch AS closing
        ON
            closing.scenario = opening.scenario AND closing.stock = opening.stock AND closing.year = opening.year
            AND closing.site IS NOT DISTINCT FROM opening.site
            AND closing.date - closing.place::INTEGER = opening.date - opening.place::INTEGER
    WHERE opening.missed_days <> 'zero' AND closing.place - opening.place BETWEEN 2 AND 31
    GROUP BY ALL
),

every_day AS (
    SELECT
        stretch.*, trial.relative_variance, unnest(range(stretch.days))::INTEGER AS step,
        struct_pack(curve.first_date, curve.peak, curve.sd_days, curve.peak_fish, curve.problem) AS curve
    FROM stretch
    LEFT JOIN run_curve AS curve
        ON
            curve.scenario = stretch.scenario AND curve.stock = stretch.stock AND curve.year = stretch.year
            AND curve.site IS NOT DISTINCT FROM stretch.site
    LEFT JOIN trial
        ON
            trial.scenario = stretch.scenario AND trial.stock = stretch.stock AND trial.year = stretch.year
            AND trial.site IS NOT DISTINCT FROM stretch.site AND trial.days = stretch.days
),

-- A curve that gives no estimate leaves one unknown day before the counts.
tail AS (
    SELECT
        scenario, stock, site, year, counted_fish,
        unnest(CASE WHEN problem IS NULL THEN early || late ELSE [NULL] END) AS fish,
        unnest(CASE WHEN problem IS NULL THEN
            list_transform(early, lambda fish, back: first_date - back::INTEGER)
            || list_transform(late, lambda fish, ahead: last_date + ahead::INTEGER)
            ELSE [first_date - 1]
        END) AS date
    FROM run_curve
),

filled AS (
    SELECT
        *,
        fish + (next_fish - fish) * step / days AS on_line,
        curve_at(curve, date + step) - curve_at(curve, date) * (1 - step / days)
        - curve_at(curve, date + days::INTEGER) * step / days AS bend,
        CASE
            WHEN step = 0 THEN fish
            WHEN missed_days = 'interpolate' THEN on_line
            WHEN missed_days = 'zero' THEN 0
            WHEN on_line + bend IS NOT NULL THEN greatest(on_line + bend, 0)
        END AS day_fish,
        CASE
            WHEN step = 0 OR missed_days = 'zero' OR (fish = 0 AND next_fish = 0 AND coalesce(day_fish, 0) = 0) THEN 0
            WHEN bend IS NOT NULL THEN relative_variance * power(greatest(day_fish, (fish + next_fish) / 2), 2) * (days - 1)
            ELSE relative_variance * power((fish + next_fish) / 2, 2) * (days - 1)
        END AS gap_variance,
        false AS is_tail
    FROM every_day
),

whole AS (
    SELECT * FROM filled
    UNION ALL BY NAME
    SELECT
        scenario, stock, site, year, date, 0 AS step, 'run curve' AS missed_days, tail.fish AS day_fish,
        counted_fish * tail.fish / 4 AS gap_variance, false AS is_estimated, false AS is_tower, true AS is_tail
    FROM tail
    ANTI JOIN (SELECT scenario, stock, site AS its_site, year, date + step AS day FROM every_day) AS held
        ON
            held.scenario = tail.scenario AND held.stock = tail.stock AND held.year = tail.year AND held.day = tail.date
            AND its_site IS NOT DISTINCT FROM tail.site
)

SELECT
    scenario,
    stock,
    site,
    year,
    date + step AS date,
    period,
    day_fish AS fish,
    CASE WHEN step = 0 THEN variance END AS variance,  -- Variance of a counted day's figure.
    gap_variance,  -- The day's part of the variance of filling its gap.
    step > 0 OR whole.fish IS NULL AS is_missed,  -- True if the day has no whole count.
    step = 0 AND is_estimated AS is_estimated,  -- True if the source estimated the day's figure.
    is_tower,  -- True if it rests on a tower's periods.
    is_tail  -- True for a day before the first count or after the last.
FROM whole

--: @shows step, days, missed_days, whole.date AS counted_date
--:
--: fish if is_missed AND missed_days = 'run curve'
--:   "A day with no count, read from the run curve."
--:   counts <- run_curve.counted_fish
--: fish = part_counted given part_counted if step = 0 AND missed_days = 'zero'
--:   "The rows that have a number. The blanks are taken to be no fish."
--:   part_counted <- counted_day.part_counted where that.fish IS NULL
--:   under missed_days
--: fish = counted if step = 0
--:   counted <- counted_day.fish
--: fish = before + (after - before) * step / days if missed_days = 'interpolate'
--:   "A missed day, on the straight line between the counts on either side."
--:   before <- site_passage.fish by stock, site, year, date=counted_date
--:   after <- site_passage.fish by stock, site, year, date=counted_date + days::INTEGER
--:   under missed_days; least_tower_periods if is_tower
--: fish = 0 if missed_days = 'zero'
--:   "A missed day is taken to have no fish."
--:   under missed_days; least_tower_periods if is_tower
--: fish
--:   "Unknown: the day was missed. The assumption missed_days can fill it."
--:   blank <- counted_day.fish
--:   under missed_days; least_tower_periods if is_tower
--:
--: step
--:   "Days since the count before."
--:
--: days
--:   "Days from the count before to the count after."

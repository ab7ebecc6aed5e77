-- Each survey count scaled up to the whole season's run.
-- The count is divided by the share of fish seen at that survey rating,
-- then by the share of the run that had passed a reference counter that day.
-- The share seen is the mean of survey count over counter count, in the pairs that have that rating.
-- The standard error is that of one more such pair; it leaves out error in the timing.
-- Method: Clark 2001, ADF&G Regional Information Report 3A01-08.
-- Key: scenario, load_id, sheet, line
WITH survey_day AS (
    SELECT *, CASE WHEN left_out IS NULL THEN ratio(fish, fish_present) END AS paired_share
    FROM survey_timing
),

calibration AS (
    SELECT
        scenario,
        stock,
        rating,
        avg(paired_share) AS share_seen,
        count(*) AS pairs,
        ratio(stddev_samp(paired_share), avg(paired_share)) AS pair_cv,
        pair_cv * sqrt(1 + 1 / pairs) AS cv
    FROM survey_day
    WHERE paired_share IS NOT NULL
    GROUP BY scenario, stock, rating
),

with_visibility AS (
    SELECT
        survey_day.*,
        coalesce(rules.rule['visibility_stock'], survey_day.stock) AS visibility_stock,
        as_number(rule_for(rules.rule, 'share_seen', survey_day.rating)) AS given_share
    FROM survey_day
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
),

seen AS (
    SELECT
        with_visibility.* EXCLUDE (left_out),
        coalesce(with_visibility.given_share, calibration.share_seen) AS share_seen,
        CASE WHEN with_visibility.given_share IS NULL THEN calibration.cv END AS cv,
        CASE WHEN with_visibility.given_share IS NULL THEN calibration.pairs END AS pairs,
        CASE WHEN with_visibility.given_share IS NULL THEN calibration.pair_cv END AS pair_cv,
        CASE
            WHEN with_visibility.left_out IS NOT NULL THEN with_visibility.left_out
            WHEN with_visibility.given_share IS NULL AND with_visibility.rating IS NULL THEN 'no rating'
            WHEN coalesce(with_visibility.given_share, calibration.share_seen, 0) <= 0 THEN 'no share seen for its rating'
            WHEN coalesce(with_visibility.share_passed, 0) <= 0 THEN 'no run timing for its day'
        END AS left_out
    FROM with_visibility
    LEFT JOIN calibration
        ON
            calibration.scenario = with_visibility.scenario AND calibration.stock = with_visibility.visibility_stock
            AND calibration.rating = with_visibility.rating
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
    paired_share,  -- Fish seen over fish present, if the survey counts as a pair.
    share_seen,
    share_passed,
    CASE WHEN left_out IS NULL THEN fish / share_seen / share_passed END AS inriver_run,  -- Fish in the river all season.
    nullif(inriver_run * cv, 0) AS se,
    left_out,
    load_id,
    sheet,
    line,
    pairs,  -- Pairs behind the share seen; empty if it is assumed.
    pair_cv  -- CV of the share seen among those pairs.
FROM seen

--: @main inriver_run
--: @key stock, area, year, date
--: @shows visibility_stock, given_share
--: pair <- survey_expansion.paired_share by stock, rating where that.paired_share IS NOT NULL
--: mean_share <- share_seen
--: count <- fish
--:
--: fish, share_passed, fish_present = {column}
--:   {column} <- survey_timing.{column} by source, stock, area, year, date
--:
--: paired_share = count / fish_present
--:
--: share_seen = assumed if given_share IS NOT NULL
--:   assumed <- assumption.share_seen by item=rating
--:   under survey_rating by item=date
--: share_seen = calibration
--:   calibration <- /calibration.share_seen by stock=visibility_stock, rating
--:   under visibility_stock; share_seen by item=rating; survey_rating by item=date
--:
--: inriver_run = count / share_seen / share_passed if left_out IS NULL
--:   "The survey's count, scaled up for the fish it missed and for those still to come."
--: inriver_run
--:   "Unknown: the survey is not used."
--:   from left_out
--:
--: se if given_share IS NOT NULL
--:   "Unknown: a share seen that is assumed has no error."
--:   from share_seen
--: se = inriver_run * cv
--:   cv <- /calibration.cv by stock=visibility_stock, rating
--:
--: left_out
--:   from count
--:   under visibility_stock if left_out = 'no share seen for its rating'
--:   under timing_stock if left_out = 'no run timing for its day'
--:
--: pairs, pair_cv if given_share IS NOT NULL
--:   "None: the share seen is assumed."
--:   from share_seen
--: pairs, pair_cv = calibration
--:   calibration <- /calibration.{column} by stock=visibility_stock, rating
--:   under visibility_stock; share_seen by item=rating; survey_rating by item=date
--:
--: @calibration key stock, rating
--: calibration.share_seen = mean(pair)
--:   "The mean share seen at this rating, in the surveys that are paired with a counter."
--:   left_out <- survey_timing.left_out by stock, rating where that.left_out IS NOT NULL AND that.fish_present > 0
--:   under survey_rating by year=any
--:
--: calibration.cv = sqrt(var(pair) * (1 + 1 / length(pair))) / mean_share
--:   "The CV of one more pair."
--:
--: calibration.pair_cv = sqrt(var(pair)) / mean_share
--:
--: calibration.pairs
--:   "The surveys at this rating that are paired with a counter."
--:   from mean_share

-- The normal curve that best fits a season's daily counts, where the assumption missed_days asks for one, and the fish
-- in its tails. It has the greatest multinomial likelihood on a grid of peaks and spreads; the spread is at most 35% of
-- the days from the first count to the last. Each tail, of up to 60 days, is scaled to meet its five nearest counts.
-- There is no estimate from under 10 counts, or if the peak is outside the counts, or the tails would exceed them.
-- A tail's variance is a quarter of its fish times those counted: a rule that was set by hiding parts of whole seasons.
-- Key: scenario, stock, site, year
-- Separate for each: stock
WITH counted AS (
    SELECT
        scenario, stock, site, year, date, greatest(fish, 0) AS fish,
        rule['season_in_progress'] IS DISTINCT FROM 'yes' AND rule['abundance_from_fishery'] IS NULL AS has_end
    FROM counted_day
    INNER JOIN yearly_rule USING (scenario, stock, year)
    WHERE rule['missed_days'] = 'run curve' AND fish IS NOT NULL
),

season AS (
    SELECT
        scenario, stock, site, year, any_value(has_end) AS has_end, min(date) AS first_date, max(date) AS last_date,
        sum(fish) AS counted_fish, list(fish ORDER BY date) AS counts,
        list_transform(list(date ORDER BY date), lambda day: day - min(date)) AS days,
        max(date) - min(date) + 1 AS span
    FROM counted
    GROUP BY scenario, stock, site, year
),

best AS (
    SELECT
        season.*,
        (span - 1) / 2 + span * place / 40 AS peak,
        0.35 * span * power(0.9, narrowing) AS spread,
        list_transform(days, lambda day: -power((day - peak) / spread, 2) / 2) AS logs,
        list_transform(logs, lambda own: exp(own)) AS heights
    FROM season, range(-21, 22) AS peaks (place), range(25) AS spreads (narrowing)
    QUALIFY row_number() OVER (
        PARTITION BY scenario, stock, site, year
        ORDER BY list_dot_product(counts, logs) - counted_fish * ln(list_sum(heights) + 1e-300) DESC, place, narrowing
    ) = 1
),

tailed AS (
    SELECT
        *,
        list_transform(range(1, 61), lambda back: exp(-power((-back - peak) / spread, 2) / 2)
            * list_sum(counts[:5]) / (list_sum(heights[:5]) + 1e-300)) AS early,
        list_transform(range(1, 61), lambda ahead: exp(-power((span - 1 + ahead - peak) / spread, 2) / 2)
            * list_sum(counts[-5:]) / (list_sum(heights[-5:]) + 1e-300) * has_end::INTEGER) AS late,
        CASE
            WHEN counted_fish = 0 THEN NULL
            WHEN len(days) < 10 THEN 'fewer than 10 days were counted'
            WHEN peak < -0.5 OR (has_end AND peak > span - 0.5) THEN 'the counts do not reach the peak of the run'
            WHEN list_sum(early) + list_sum(late) > counted_fish THEN 'the tails would hold more fish than were counted'
        END AS problem
    FROM best
)

SELECT
    scenario,
    stock,
    site,
    year,
    first_date,  -- First day counted.
    last_date,  -- Last day counted.
    counted_fish,  -- Fish on the days with a count.
    peak,  -- Days from the first count to the curve's peak.
    spread AS sd_days,  -- The curve's standard deviation, in days.
    counted_fish / (list_sum(heights) + 1e-300) AS peak_fish,  -- The curve's height at its peak.
    list_filter(early, lambda fish: fish >= 0.01) AS early,  -- Fish of each day before the first count, counting back.
    list_filter(late, lambda fish: fish >= 0.01) AS late,  -- Fish of each day after the last.
    problem  -- Why there is no estimate.
FROM tailed

--: counted_fish
--:   "The counts that the curve is fitted to."
--:   day <- counted_day.fish
--:   under missed_days; season_in_progress

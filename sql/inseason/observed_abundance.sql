-- The fish in the fishery on each day from its first count or catch to its last: the catch, plus the count a lag later.
-- Catchability is the share of them that one unit of effort takes.
-- Method: Parker and Rogers 1984, section II.
-- Key: scenario, stock, year, date
WITH season AS (
    SELECT
        scenario, stock, year, any_value(rule) AS rule, min(date) AS first_fished, max(date) AS last_fished,
        any_value(least_effort) AS least_effort
    FROM fishing_day
    GROUP BY scenario, stock, year
),

spanned AS (
    SELECT
        season.*,
        coalesce(as_number(rule['escapement_lag'])::INTEGER, best.lag, 0) AS days_lag,
        last_count - days_lag AS counted_to,
        least(first_fished, first_count - days_lag) AS first_date,
        first_date + unnest(range(greatest(last_fished, counted_to) - first_date + 1))::INTEGER AS date,
        first_count IS NOT NULL AS has_counts
    FROM season
    LEFT JOIN (
        SELECT scenario, stock, year, min(date) AS first_count, max(date) AS last_count FROM counter_day
        GROUP BY ALL
    ) AS counted USING (scenario, stock, year)
    LEFT JOIN (FROM abundance_lag WHERE is_best) AS best USING (scenario, stock)
)

SELECT
    spanned.scenario,
    spanned.stock,
    spanned.year,
    spanned.date,  -- The day in the fishery.
    days_lag AS lag,  -- Days from the fishery to the counter.
    CASE WHEN fished.date IS NULL THEN 0 ELSE fished.catch END AS catch,  -- The day's catch.
    effort,  -- The day's effort.
    fished.date IS NOT NULL AND is_open AS is_open,  -- True if the effort exceeds least_effort.
    counted.fish AS escapement,  -- The count a lag later.
    CASE WHEN NOT counted.is_filled THEN counted.fish + CASE WHEN fished.date IS NULL THEN 0 ELSE fished.catch END END
        AS abundance,  -- Catch plus escapement, where that was counted.
    ratio(fished.catch, abundance * effort) AS catchability,  -- Catch over abundance and effort.
    has_counts,  -- True if the year has any counts.
    NOT has_counts OR spanned.date > counted_to AS is_beyond_counts,  -- True if its fish came after the last count.
    spanned.least_effort,  -- The effort that an open day exceeds.
    spanned.rule  -- The assumptions in force.
FROM spanned
LEFT JOIN fishing_day AS fished USING (scenario, stock, year, date)
LEFT JOIN counter_day AS counted
    ON counted.scenario = spanned.scenario AND counted.stock = spanned.stock AND counted.date = spanned.date + days_lag

--: @main abundance
--:
--: catch = catch given catch
--: catch = 0
--:   "The fishery has no record on this day."
--:
--: effort = effort
--:
--: escapement = counted
--:   counted <- counter_day.fish by stock, date=date + lag; lag <- /lag.lag by stock, year
--:
--: abundance = catch + escapement
--: catchability = catch / (abundance * effort)
--:
--: @lag is SELECT DISTINCT scenario, stock, year, days_lag AS lag FROM spanned
--: lag.lag = assumed given assumed
--:   assumed <- assumption.escapement_lag
--: lag.lag
--:   "The days from the fishery to the counter: the lag at which catches and counts agree best, or else 0."
--:   correlation <- abundance_lag.correlation by stock, is_best=true

-- The yearly catch rates of the fisheries that index_from_fishery names.
-- Where catch and effort are dated and the stock has run timing, it is the sum of the weeks' rates over the share of the run
-- that passed in those weeks: that year's, or else the mean of the other years'. Otherwise it is the year's catch over its effort.
-- Where jacks do not count, it is of the adults.
-- Key: scenario, stock, fishery, year
WITH asked AS (
    SELECT scenario, stock, value AS fishery, year, species
    FROM yearly_assumption
    INNER JOIN stock USING (stock)
    WHERE name = 'index_from_fishery'
),

-- A day with effort and no catch of any kind on record has an unknown catch.
fished AS (
    SELECT
        asked.scenario, asked.stock, fishery, year, date, NULL::DOUBLE AS effort, true AS is_catch,
        CASE WHEN coalesce(caught.stock = asked.stock, caught.species = asked.species, true) THEN fish ELSE 0 END AS fish
    FROM asked
    INNER JOIN counted_catch AS caught USING (fishery, year)
    UNION ALL
    SELECT scenario, stock, fishery, year, date, effort, false, NULL FROM asked INNER JOIN fishery_effort USING (fishery, year)
),

timing AS (
    SELECT scenario, stock, year, week_of(date, year) AS week, sum(share) AS share
    FROM (
        SELECT *, share_to_date - lag(share_to_date, 1, 0) OVER (PARTITION BY scenario, stock, year ORDER BY date) AS share
        FROM timing_day
        WHERE fishery IS NULL AND share_to_date IS NOT NULL AND stock IN (SELECT stock FROM asked)
    ) AS daily
    GROUP BY scenario, stock, year, week_of(date, year)
),

timed AS (
    SELECT scenario, stock, list(DISTINCT year) AS years FROM timing GROUP BY scenario, stock
),

stepped AS (
    SELECT
        fished.*,
        years,
        years IS NOT NULL AND bool_or(date IS NOT NULL AND is_catch) OVER series
        AND bool_or(date IS NOT NULL AND NOT is_catch) OVER series AS is_weekly
    FROM fished
    LEFT JOIN timed USING (scenario, stock)
    WINDOW series AS (PARTITION BY scenario, stock, fishery)
),

step AS (
    SELECT
        scenario, stock, fishery, year, is_weekly, years,
        CASE WHEN is_weekly THEN week_of(date, year) END AS week,
        CASE WHEN count(fish) = count(*) FILTER (WHERE is_catch) THEN sum(fish) END AS catch,
        CASE WHEN count(effort) = count(*) FILTER (WHERE NOT is_catch) THEN sum(effort) END AS effort
    FROM stepped
    WHERE is_catch OR (date IS NOT NULL) = is_weekly
    GROUP BY ALL
),

weighed AS (
    SELECT
        step.*,
        coalesce((
            SELECT sum(share) FROM timing
            WHERE timing.scenario = step.scenario AND timing.stock = step.stock AND timing.week = step.week
                AND (timing.year = step.year OR NOT list_contains(step.years, step.year))
        ), 0) / CASE WHEN list_contains(years, year) THEN 1 ELSE len(years) END AS share
    FROM step
    WHERE effort IS DISTINCT FROM 0 OR catch > 0
)

SELECT
    scenario,
    stock,
    fishery,
    year,
    CASE WHEN NOT is_weekly OR count(week) = count(*)
        THEN coalesce(any_value(adult_share), 1) * ratio(strict_sum(ratio(catch, effort)), CASE WHEN is_weekly THEN sum(share) ELSE 1 END)
    END AS catch_rate,  -- The index; empty if a catch or an effort is unknown.
    is_weekly  -- True if it allows for the weeks that were fished.
FROM weighed
LEFT JOIN catch_makeup USING (scenario, stock, fishery, year)
GROUP BY scenario, stock, fishery, year, is_weekly

--: catch_rate
--:   "Catch over effort: by week, and over the share of the run in those weeks, where these are known."
--:   catch <- counted_catch.fish by fishery, year; effort <- fishery_effort.effort
--:   curve <- reported_curve.share_to_date by stock if is_weekly
--:   passage <- daily_passage.fish by stock if is_weekly
--:   adult_share <- catch_makeup.adult_share where that.adult_share < 1
--:   under index_from_fishery

-- The share of the season's fish that had passed a stock's counter by the end of each day.
-- Daily counts give every day of a season with no unknown day. A reported cumulative count gives its own
-- day, as a share of the reported escapement, and comes first.
-- Key: scenario, stock, year, date
-- Separate for each: stock
WITH daily AS (
    SELECT scenario, stock, year, date, strict_sum(fish) AS fish
    FROM daily_passage
    GROUP BY scenario, stock, year, date
),

candidate AS (
    SELECT
        scenario,
        stock,
        year,
        date,
        sum(fish) OVER (season ORDER BY date) AS fish_to_date,
        sum(fish) OVER season AS season_fish,
        date = max(date) OVER season AS is_last_day,
        0 AS load_id
    FROM daily
    WINDOW season AS (PARTITION BY scenario, stock, year)
    QUALIFY bool_and(fish IS NOT NULL) OVER season
    UNION ALL
    SELECT
        scenario.scenario,
        cumulative.stock,
        cumulative.year,
        cumulative.date,
        cumulative.fish_to_date,
        total.fish,
        cumulative.fish_to_date = total.fish,
        cumulative.load_id
    FROM dated_cumulative_count AS cumulative
    CROSS JOIN scenario
    LEFT JOIN reported_total AS total
        ON total.stock = cumulative.stock AND total.year = cumulative.year AND total.quantity = 'escapement'
    WHERE cumulative.fish_to_date IS NOT NULL
)

SELECT
    scenario,
    stock,
    year,
    date,
    fish_to_date,
    season_fish,  -- Fish past the counter all season.
    ratio(fish_to_date, season_fish) AS share_passed,
    coalesce(is_last_day, false) AS is_over  -- True if no fish passed after this day.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year, date ORDER BY load_id DESC) = 1

--: @main share_passed
--: @shows load_id
--:
--: fish_to_date = reported if load_id > 0
--:   reported <- dated_cumulative_count.fish_to_date by stock, year, date, load_id
--: fish_to_date = sum(day)
--:   day <- daily_passage.fish by stock, year where that.date <= this.date
--:
--: season_fish = reported if load_id > 0
--:   reported <- reported_total.fish by stock, year, quantity='escapement'
--: season_fish = counted
--:   counted <- /season.season_fish by stock, year
--:
--: share_passed = fish_to_date / season_fish
--:   "The share of the season's fish that had passed the counter by this day."
--:
--: @season is SELECT DISTINCT scenario, stock, year, season_fish FROM candidate WHERE load_id = 0
--: season.season_fish = sum(day)
--:   day <- daily_passage.fish by stock, year

-- Each season's mean day and spread, and the first days by which given shares of its fish had come.
-- Key: scenario, stock, fishery, species, year
WITH daily AS (
    SELECT
        *,
        share_to_date - lag(share_to_date, 1, 0) OVER (PARTITION BY scenario, stock, fishery, species, year
        ORDER BY date) AS share
    FROM timing_day
    WHERE share_to_date IS NOT NULL
)

SELECT
    scenario,
    stock,
    fishery,  -- The fishery of a catch; empty for a counter.
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    sum(fish) AS fish,
    sum(share * day) AS mean_day,  -- Mean day of the year.
    sqrt(abs(sum(share * day * day) - mean_day * mean_day)) AS sd_days,  -- Standard deviation of the fish's days.
    min(day) FILTER (WHERE share_to_date >= 0.05 - 1e-12) AS day_5,  -- First day by which 5% had come.
    min(day) FILTER (WHERE share_to_date >= 0.25 - 1e-12) AS day_25,  -- The same for 25%.
    min(day) FILTER (WHERE share_to_date >= 0.5 - 1e-12) AS day_50,  -- The same for half.
    min(day) FILTER (WHERE share_to_date >= 0.75 - 1e-12) AS day_75,  -- The same for 75%.
    min(day) FILTER (WHERE share_to_date >= 0.95 - 1e-12) AS day_95,  -- The same for 95%.
    fishery IS NULL AND seems_cut_short(fish, date) IS TRUE AS is_cut_short  -- True for counts that seem to miss part of the run.
FROM daily
GROUP BY scenario, stock, fishery, species, year

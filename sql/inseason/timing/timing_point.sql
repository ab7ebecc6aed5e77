-- The first day of each season by which each twentieth of its fish had come.
-- Key: scenario, stock, fishery, species, year, share
SELECT
    scenario,
    stock,
    fishery,  -- The fishery of a catch; empty for a counter.
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    twentieths / 20 AS share,  -- Share of the season's fish.
    min(day) AS day,  -- Day of the year.
    min(date) AS date
FROM timing_day
INNER JOIN range(1, 20) AS shares (twentieths) ON share_to_date >= twentieths / 20 - 1e-12
GROUP BY scenario, stock, fishery, species, year, twentieths

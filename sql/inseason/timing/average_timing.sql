-- The average curve: for each share of the fish, the mean over the years of the first day by which it had come.
-- Method: Parker and Rogers 1984, Figure 15.
-- Key: scenario, stock, fishery, species, share
SELECT
    scenario,
    stock,
    fishery,  -- The fishery of a catch; empty for a counter.
    species,  -- Species of a mixed catch; a stock has its own.
    share,  -- Share of the season's fish.
    count(*) AS years,  -- Seasons.
    avg(day) AS mean_day,  -- Mean day of the year.
    stddev_samp(day) AS sd_days,  -- Standard deviation among the years.
    sd_days / sqrt(years) AS se,  -- Standard error of the mean day.
    min(day) AS earliest,  -- The earliest year's day.
    max(day) AS latest  -- The latest year's day.
FROM timing_point
GROUP BY scenario, stock, fishery, species, share

-- The mean length and circuli of each age's juveniles on each sampled day.
-- Key: stock, year, age_group, date
SELECT
    stock,
    year,
    age_group,  -- Freshwater age or other group.
    date,
    date - make_date(year, 1, 1) + 1 AS day,  -- Day of the year.
    sum(fish * length_mm) / sum(fish) AS length_mm,  -- Mean length, in millimetres.
    sum(fish * circuli) / sum(fish + 0 * circuli) AS circuli  -- Mean circuli.
FROM juvenile_sample
WHERE fish > 0
GROUP BY stock, year, age_group, date

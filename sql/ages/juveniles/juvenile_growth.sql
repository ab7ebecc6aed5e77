-- Growth through a summer at each age, by least squares on the means of the sampled days: length on day, and circuli on length.
-- It is apparent growth: fish that leave as they grow make it seem slower.
-- Method: Parker and Rogers 1984, Figures 18 and 19.
-- Key: stock, year, age_group
SELECT
    stock,
    year,
    age_group,  -- Freshwater age or other group.
    count(length_mm) AS days,  -- Days that were sampled.
    finite(regr_slope(length_mm, day)) AS mm_per_day,  -- Growth in length.
    CASE WHEN days > 2 THEN sqrt(abs(regr_syy(length_mm, day) / regr_sxx(length_mm,
        day) - mm_per_day * mm_per_day) / (days - 2))
        END AS se,  -- Its standard error.
    finite(regr_slope(circuli, length_mm)) AS circuli_per_mm,  -- Circuli formed for each mm of growth.
    ratio(1, circuli_per_mm) AS mm_per_circulus  -- Growth for each circulus.
FROM juvenile_mean
GROUP BY stock, year, age_group

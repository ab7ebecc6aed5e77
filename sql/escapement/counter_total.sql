-- The season's total at a weir, sonar or ladder, summed over its sites. It is unknown if any day is.
-- Key: scenario, stock, year
SELECT
    scenario,
    stock,
    year,
    strict_sum(fish) AS fish,
    sqrt(strict_sum(variance)) AS se,
    min(date) AS first_date,  -- First day counted.
    max(date) AS last_date,  -- Last day counted.
    count(*) FILTER (WHERE is_missed) AS days_missed,  -- Days inside the season with no count, over all sites.
    ratio(strict_sum(fish * is_missed::INTEGER), sum(fish)) AS share_interpolated,  -- Share of the total that fills missed days.
    ratio(strict_sum(fish * is_estimated::INTEGER), sum(fish)) AS share_estimated  -- Share that the source itself estimated.
FROM by_scenario.daily_passage
GROUP BY scenario, stock, year

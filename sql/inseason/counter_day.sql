-- The fish past each stock's counter by day, over all its sites, where a fishery below it is to carry on the count.
-- Key: scenario, stock, year, date
SELECT
    scenario,
    stock,
    year,
    date,
    strict_sum(fish) AS fish,
    bool_or(is_missed OR is_estimated) AS is_filled  -- True if the day has no whole count.
FROM site_passage
SEMI JOIN fishing_day USING (scenario, stock, year)
GROUP BY scenario, stock, year, date

--: fish = sum(site)

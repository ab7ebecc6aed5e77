-- For each lag, how well the catches of open days agree with the counts that many days later: the mean of the years'
-- correlations, weighted by their days. The best is used unless escapement_lag is set.
-- Method: Parker and Rogers 1984, after Conrad 1983.
-- Key: scenario, stock, lag
WITH yearly AS (
    SELECT fished.scenario, fished.stock, lag::INTEGER AS lag, count(*) AS days, finite(corr(catch,
        fish)) AS correlation
    FROM fishing_day AS fished
    CROSS JOIN range(8) AS lags (lag)
    INNER JOIN counter_day AS counted
        ON counted.scenario = fished.scenario AND counted.stock = fished.stock
            AND counted.date = fished.date + lag::INTEGER
    WHERE is_open AND NOT is_filled AND catch + fish IS NOT NULL
    GROUP BY fished.scenario, fished.stock, fished.year, lag
    HAVING count(*) > 2
)

SELECT
    scenario,
    stock,
    lag,  -- Days from the fishery to the counter.
    sum(days) AS days,  -- Open days that have a count.
    sum(days * correlation) / sum(days) AS correlation,  -- Of catches and counts.
    row_number() OVER (PARTITION BY scenario, stock ORDER BY sum(days * correlation) / sum(days) DESC, lag) = 1
        AS is_best  -- True for the greatest.
FROM yearly
WHERE correlation IS NOT NULL
GROUP BY scenario, stock, lag

--: correlation
--:   "The mean of the years' correlations of open days' catches with the counts a lag later."
--:   catch <- fishing_day.catch
--:       where that.is_open AND that.year IN (SELECT year FROM by_scenario.counter_day WHERE stock = this.stock)
--:   count <- counter_day.fish where NOT that.is_filled

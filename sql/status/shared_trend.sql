-- The mean anomalies of each region and species, by brood year. Each stock counts once, whatever its size; a stream counts
-- beside its unit only if both have broods. The standard errors take the stocks as a sample.
-- Key: scenario, region, species, brood_year
SELECT
    scenario,
    region,
    species,
    brood_year,
    count(productivity) AS stocks,  -- Stocks with a productivity.
    avg(productivity) AS productivity,  -- Mean log of recruits over those expected.
    stddev_samp(productivity) / sqrt(count(productivity)) AS productivity_se,  -- Its standard error.
    count(age_shift) AS stocks_aged,  -- Stocks with a mean age.
    avg(age_shift) AS age_shift,  -- Mean years over each stock's usual age.
    stddev_samp(age_shift) / sqrt(count(age_shift)) AS age_shift_se  -- Its standard error.
FROM brood_anomaly
INNER JOIN stock USING (stock)
GROUP BY scenario, region, species, brood_year

--: productivity, age_shift
--:   "The mean of the region's stocks."
--:   stock <- brood_anomaly.{column} where that.stock IN (SELECT stock FROM stock
--:       WHERE region IS NOT DISTINCT FROM this.region AND species IS NOT DISTINCT FROM this.species)

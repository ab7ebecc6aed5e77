-- Each year's regression of abundance on catch, through the origin, over the open days that have a count. It needs three.
-- The catch rate is one over the slope, and its SD is the change in it when the slope is one SD greater.
-- Method: Parker and Rogers 1984, Table 4.
-- Key: scenario, stock, year
WITH regression AS (
    SELECT
        scenario, stock, year, count(*) AS n, sum(catch * catch) AS catch_squares, sum(power(catch,
            4)) AS catch_fourths,
        sum(catch * abundance) / catch_squares AS slope,
        greatest(sum(abundance * abundance) - slope * slope * catch_squares, 0) AS residual_squares
    FROM observed_abundance
    WHERE is_open AND abundance IS NOT NULL
    GROUP BY scenario, stock, year
    HAVING n > 2 AND catch_squares > 0
)

SELECT
    scenario,
    stock,
    year,
    n,  -- Days.
    slope,  -- Abundance for each fish caught.
    sqrt(residual_squares / (n - 1) / catch_squares) AS slope_sd,  -- Its standard error.
    1 / slope AS catch_rate,  -- Share of an open day's fish that is caught.
    1 / slope - 1 / (slope + slope_sd) AS catch_rate_sd,  -- Its SD.
    sqrt(residual_squares / (n - 1)) AS residual_se,  -- Residual standard error, in fish.
    residual_squares,  -- Residual sum of squares.
    catch_squares,  -- Sum of the squared catches.
    catch_fourths  -- Sum of their fourth powers.
FROM regression

--: slope = sum(catch * abundance) / sum(catch * catch)
--:   "The line through the origin of abundance on catch, over the open days that have a count."
--:   catch, abundance <- observed_abundance.{role} by stock, year, is_open=true where that.abundance IS NOT NULL
--:   effort <- observed_abundance.effort where that.abundance + that.effort IS NOT NULL
--:   under least_effort
--: catch_rate = 1 / slope

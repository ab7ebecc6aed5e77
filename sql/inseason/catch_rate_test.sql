-- The analysis of covariance that tests whether all of a stock's years have one slope of abundance on catch.
-- Method: Parker and Rogers 1984, Table 5.
-- Key: scenario, stock
WITH all_years AS (
    SELECT
        scenario, stock, count(*) AS years, sum(n) AS n, sum(residual_squares) AS own_squares,
        sum(slope * catch_squares) / sum(catch_squares) AS common_slope,
        own_squares + greatest(sum(slope * slope * catch_squares) - common_slope * common_slope * sum(catch_squares), 0)
            AS common_squares
    FROM catch_rate
    GROUP BY scenario, stock
    HAVING years > 1
)

SELECT
    scenario,
    stock,
    common_slope,  -- The slope of all the years together.
    common_squares,  -- Residual sum of squares about that line.
    own_squares,  -- The same about each year's own line.
    years - 1 AS df,
    n - years AS error_df,  -- Degrees of freedom about the years' own lines.
    extra_squares_f(common_squares, own_squares, df, error_df) AS f,  -- The F statistic.
    f_p_value(f, df, error_df) AS p_value
FROM all_years

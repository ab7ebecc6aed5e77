-- Catchability against effort over all years, on days with more than some effort: none, and one to four times least_effort.
-- The straight line tests whether it is constant. The power, q = scale / effort^decline, is fitted to the logarithms.
-- Method: Parker and Rogers 1984, Table 3.
-- Key: scenario, stock, effort_over
WITH cut AS (
    SELECT
        scenario, stock, effort, catchability,
        max(least_effort) OVER (PARTITION BY scenario, stock) AS least_effort
    FROM observed_abundance
    WHERE catchability > 0
)

SELECT
    scenario,
    stock,
    times * least_effort AS effort_over,  -- The effort that these days exceed.
    effort_over = least_effort AS is_used,  -- True for the open days.
    count(*) AS n,  -- Days.
    avg(catchability) AS mean_catchability,  -- Their mean catchability.
    regr_slope(catchability, effort) AS slope,  -- Its change with each unit of effort.
    regr_r2(catchability, effort) AS r_squared,  -- Share of its variation that the line explains.
    sign(slope) * sqrt(ratio(r_squared * (n - 2), 1 - r_squared)) AS t,  -- The slope over its standard error.
    f_p_value(t * t, 1, n - 2) AS p_value,
    exp(regr_intercept(ln(catchability), ln(effort))) AS scale,  -- Catchability at an effort of 1, on the power curve.
    -regr_slope(ln(catchability), ln(effort)) AS decline  -- The power of effort by which it falls.
FROM cut
INNER JOIN range(5) AS cuts (times) ON times = 0 OR least_effort > 0
WHERE effort > times * least_effort
GROUP BY scenario, stock, times, least_effort
HAVING n > 2 AND min(effort) < max(effort)

--: @main decline
--: catchability, effort <- observed_abundance.{role} where that.catchability > 0 AND that.effort > this.effort_over
--: scale = exp(mean(log(catchability)) + decline * mean(log(effort)))
--: decline = cov(log(effort), log(catchability)) / -var(log(effort))
--:   "From the least-squares line of the logarithms."
--:   under least_effort by year=any

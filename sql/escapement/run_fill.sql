-- The values that assumptions offer for filling each year's inriver run.
-- A regression is fitted by least squares to all years in which both stocks were observed, three at least,
-- and offers nothing where it predicts no fish. Filled values never feed another fill.
-- Their standard errors are those of a prediction, not of the fitted line or mean.
-- Key: scenario, stock, year, method
WITH observed AS (
    SELECT * FROM observed_run
),

asked AS (
    SELECT * FROM yearly_assumption WHERE name IN ('fill_from_stock', 'fill_with_mean')
),

paired AS (
    SELECT
        link.scenario,
        link.stock,
        link.predictor,
        other.year,
        other.fish AS x,
        own.fish AS y,
        bool_and(own.is_net) FILTER (WHERE own.fish IS NOT NULL) OVER line AS is_net,
        regr_count(y, x) OVER line AS n,
        finite(regr_slope(y, x) OVER line) AS slope,
        regr_avgx(y, x) OVER line AS mean_x,
        regr_avgy(y, x) OVER line - slope * mean_x AS intercept,
        regr_sxx(y, x) OVER line AS sxx,
        regr_syy(y, x) OVER line - slope * slope * sxx AS residual_squares
    FROM (SELECT DISTINCT scenario, stock, value AS predictor FROM asked WHERE name = 'fill_from_stock') AS link
    INNER JOIN observed AS other
        ON other.scenario = link.scenario AND other.stock = link.predictor AND other.fish IS NOT NULL
    LEFT JOIN observed AS own ON own.scenario = link.scenario AND own.stock = link.stock AND own.year = other.year
    WINDOW line AS (PARTITION BY link.scenario, link.stock, link.predictor)
),

averaged AS (
    SELECT
        scenario,
        stock,
        avg(fish) AS fish,
        nullif(stddev_samp(fish), 0) * sqrt(1 + 1 / count(fish)) AS se,
        bool_and(is_net) FILTER (WHERE fish IS NOT NULL) AS is_net,
        min(year) AS first_year,
        max(year) AS last_year,
        -- A line of pink salmon returns every other year, and the years between are not missing.
        CASE WHEN count(*) > 2 AND min(year % 2) = max(year % 2) THEN 2 ELSE 1 END AS step
    FROM observed
    GROUP BY scenario, stock
    HAVING count(fish) > 0
)

SELECT
    paired.scenario,
    paired.stock,
    paired.year,
    'regression on ' || paired.predictor AS method,
    CASE WHEN intercept + slope * x > 0 THEN intercept + slope * x END AS fish,
    sqrt(greatest(residual_squares, 0) / (n - 2) * (1 + 1 / n + ratio((x - mean_x) * (x - mean_x), sxx))) AS se,
    paired.is_net,  -- True if removals above the counter are already subtracted.
    CASE WHEN asked.year IS NOT NULL THEN 2 END AS preference,  -- 2 for a regression, 3 for a mean; empty if not asked for that year.
    {'predictor': paired.predictor, 'x': x, 'y': y, 'intercept': intercept, 'slope': slope}
        AS regression  -- For a regression: the other stock, both runs that year, and the line.
FROM paired
LEFT JOIN asked
    ON
        asked.scenario = paired.scenario AND asked.stock = paired.stock AND asked.year = paired.year
        AND asked.name = 'fill_from_stock' AND asked.value = paired.predictor
WHERE n > 2 AND slope IS NOT NULL
UNION ALL
SELECT scenario, stock, asked.year, 'mean of other years', averaged.fish, averaged.se, averaged.is_net, 3, NULL
FROM averaged
INNER JOIN asked USING (scenario, stock)
WHERE
    asked.name = 'fill_with_mean' AND asked.value = 'yes'
    AND (
        asked.is_bounded
        OR (asked.year BETWEEN first_year AND last_year AND (asked.year - first_year) % step = 0)
    )

--: fish = intercept + slope * other_run if regression IS NOT NULL
--:   "Predicted from another stock's inriver run."
--:   intercept, slope <- fill_regression.{role} by stock, predictor=regression.predictor
--:   other_run <- observed_run.fish by stock=regression.predictor, year
--:   under fill_from_stock
--: fish = mean_run
--:   mean_run <- /averaged.fish by stock
--:   under fill_with_mean
--:
--: se
--:   "The standard error of a prediction from the same years."
--:   filled <- fish
--:
--: @paired key stock, year
--: paired.y = observed
--:   observed <- observed_run.fish
--:
--: paired.x = observed
--:   observed <- observed_run.fish by stock=predictor, year
--:
--: averaged.fish = mean(observed)
--:   "The mean of the years that were observed."
--:   observed <- observed_run.fish by stock where that.fish IS NOT NULL
--:   not_observed <- observed_run.fish by stock where that.fish IS NULL
--:   left_out <- survey_timing.left_out by stock where that.left_out IS NOT NULL

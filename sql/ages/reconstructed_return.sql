-- Each year's run by age, worked out from spawners, catches and ages.
-- Every year has a row for every age the stock has shown: zero if the year's samples lack it,
-- and unknown if any part of the run, or its ages, are unknown.
-- Key: scenario, stock, year, age
WITH by_age AS (
    SELECT
        scenario,
        stock,
        year,
        age,
        total_age,
        strict_sum(fish) AS fish,
        strict_sum(own_run_error) AS own_run_error,
        strict_sum(other_runs_error) AS other_runs_error,
        strict_sum(added_variance) AS added_variance,
        strict_sum(added_covariance) AS added_covariance,
        bool_or(is_filled) AS is_filled,
        max(method) FILTER (WHERE part <> 'catch') AS stock_ages,
        bool_or(part = 'catch' AND fish > 0 AND starts_with(method, 'ages of the stock')) AS lends_to_catch
    FROM by_scenario.run_part_by_age
    GROUP BY scenario, stock, year, age, total_age
),

by_year AS (
    SELECT
        scenario,
        stock,
        year,
        count(fish) = count(*) AS is_known,
        bool_and(age IS NULL OR own_run_error + other_runs_error + added_variance IS NOT NULL) AS has_variance,
        bool_or(is_filled) AS is_filled,
        coalesce('ages: ' || max(stock_ages), 'no ages')
        || CASE WHEN bool_or(lends_to_catch) THEN '; unsampled catch takes the ages of the stock' ELSE '' END AS method
    FROM by_age
    GROUP BY scenario, stock, year
),

cell AS (
    SELECT
        by_year.*,
        age,
        total_age,
        coalesce(by_age.fish, 0) AS fish,
        coalesce(power(own_run_error, 2) + power(other_runs_error, 2) + added_variance, 0) AS variance,
        coalesce(
            own_run_error * sum(own_run_error) OVER same_total_age
            + other_runs_error * sum(other_runs_error) OVER same_total_age + added_covariance,
            0
        ) AS covariance
    FROM by_year
    INNER JOIN (SELECT DISTINCT scenario, stock, age, total_age FROM by_age WHERE age IS NOT NULL) AS shown
        USING (scenario, stock)
    LEFT JOIN by_age USING (scenario, stock, year, age, total_age)
    WINDOW same_total_age AS (PARTITION BY scenario, stock, year, total_age)
)

SELECT
    scenario,
    stock,
    year,
    age,
    total_age,
    CASE WHEN is_known THEN fish END AS fish,
    CASE WHEN is_known AND has_variance THEN sqrt(variance) END AS se,
    method,
    is_filled,  -- True if an assumption supplied a part of the run or its ages.
    CASE WHEN is_known AND has_variance THEN covariance END
        AS total_age_covariance  -- Covariance with the return at all ages of the same total age.
FROM cell

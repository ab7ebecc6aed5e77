-- The one estimate of each year's fish in the river that is used, before missing years are filled.
-- It is the method that the assumption escapement_method names; failing that, the most preferred method
-- that gives a figure.
-- Key: scenario, stock, year
WITH ruled AS (
    SELECT
        estimate.*,
        rules.rule['escapement_method'] AS named_method,
        as_number(rules.rule['escapement_cv']) AS given_cv,
        estimate.fish >= 0 AND estimate.method = coalesce(named_method, estimate.method) AS is_usable
    FROM by_scenario.escapement_estimate AS estimate
    LEFT JOIN rules(['escapement_method', 'escapement_cv']) AS rules USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    year,
    coalesce(named_method, method) AS method,
    CASE WHEN is_usable THEN fish END AS fish,
    CASE WHEN is_usable THEN coalesce(se, fish * given_cv) END AS se,
    is_net  -- True if removals above the counter are already subtracted.
FROM ruled
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY is_usable IS NOT TRUE, preference) = 1

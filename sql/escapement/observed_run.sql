-- The one estimate of each year's fish in the river that is used, before missing years are filled.
-- It is the method that the assumption escapement_method names; failing that, the most preferred method
-- that gives a figure. A bare survey index is used only if it is named.
-- Key: scenario, stock, year
-- Separate for each: stock
WITH candidate AS (
    SELECT
        estimate.*,
        rules.rule['escapement_method'] AS named_method,
        estimate.fish * as_number(rules.rule['escapement_cv']) AS given_se,
        estimate.fish >= 0 AND estimate.method = coalesce(named_method, estimate.method) AS is_usable
    FROM escapement_estimate AS estimate
    LEFT JOIN yearly_rule AS rules USING (scenario, stock, year)
    WHERE NOT estimate.is_index OR estimate.method = rules.rule['escapement_method']
)

SELECT
    scenario,
    stock,
    year,
    coalesce(named_method, method) AS method,
    CASE WHEN is_usable THEN fish END AS fish,
    CASE
        WHEN is_usable AND has_count_error THEN se
        WHEN is_usable THEN coalesce(sqrt(se * se + given_se * given_se), se, given_se)
    END AS se,
    is_net  -- True if removals above the counter are already subtracted.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY scenario, stock, year ORDER BY is_usable IS NOT TRUE, preference) = 1

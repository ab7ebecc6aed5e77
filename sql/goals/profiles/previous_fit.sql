-- For each fit with draws, the analysis that it updates: a converged one of the same stock, scenario and correction
-- that ends at an earlier brood. Of several, one with the same model comes first; then the last to be run.
-- Key: result_id
WITH drawn AS (
    SELECT * FROM result INNER JOIN result_fit USING (result_id) WHERE method <> 'ols'
)

SELECT
    updated.result_id,
    earlier.result_id AS previous_id,  -- The result that it updates.
    earlier.last_year AS previous_last_year  -- The last brood of that result.
FROM drawn AS updated
INNER JOIN drawn AS earlier
    ON
        earlier.stock = updated.stock AND earlier.scenario = updated.scenario
        AND earlier.bias_corrected = updated.bias_corrected AND earlier.last_year < updated.last_year
        AND earlier.has_converged
QUALIFY row_number() OVER (
    PARTITION BY updated.result_id
    ORDER BY earlier.model <> updated.model, earlier.result_id DESC
) = 1

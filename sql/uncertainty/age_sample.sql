-- Each age's count in a sample varies on its own; rescaled to the whole, the shares have their standard errors.
-- Every stock and year that borrows a sample takes the same draw of it.
-- Redraws: age_composition.proportion
-- Key: stock, fishery, species, year, age
-- Keeps the total within: stock, fishery, species, year
SELECT
    stock, fishery, species, year, age, 'age samples' AS source,
    concat_ws('|', 'age', stock, fishery, species, year, age) AS error,
    ratio(se, proportion * sqrt(1 - proportion)) AS cv, 'ages of ' || coalesce(fishery, stock) AS subject
FROM age_composition
WHERE proportion > 0 AND proportion < 1

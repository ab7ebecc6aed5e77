-- A year that takes the mean ages of the others differs from that mean as much as they do.
-- Redraws: reconstructed_return.fish
-- Key: stock, year, age
-- Keeps the total within: stock, year
SELECT
    stock, year, age, 'filled years' AS source, concat_ws('|', 'filled age', stock, year, age) AS error,
    ratio(usual.se, proportion * sqrt(1 - proportion)) AS cv, 'filled ages of ' || stock AS subject
FROM reconstructed_return AS returned
INNER JOIN usual_ages AS usual USING (stock, age)
WHERE contains(returned.method, 'ages: mean of other years') AND proportion > 0 AND proportion < 1

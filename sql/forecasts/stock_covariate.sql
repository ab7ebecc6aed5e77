-- The covariates that serve each stock: its own, and else those loaded for all. The later load wins.
-- Key: stock, name, year, age
SELECT
    subject.stock,  -- The stock; empty for the covariates that serve all.
    name_key(given.name) AS name,  -- Name of the series, in lower case.
    year,
    age,  -- The age it belongs to; empty if it serves all.
    value  -- Its value.
FROM (
    SELECT * FROM covariate QUALIFY load_id = max(load_id) OVER (PARTITION BY name_key(name), stock, year, age)
) AS given
INNER JOIN (SELECT stock FROM stock UNION ALL SELECT NULL) AS subject
    ON given.stock IS NULL OR given.stock = subject.stock
WHERE value IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY subject.stock, name_key(given.name), year, age
ORDER BY given.stock IS NULL, value) = 1

--: @shows given.load_id, given.sheet, given.line, given.name AS written
--: value = max(value)
--:   value <- covariate.value by source, name=written, year, age

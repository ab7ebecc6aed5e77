/*
description = """Yearly series that may explain returns: one column a series, or one value a row under `name` and
`value`. It is detected only from headings such as SST, PDO, flow or CPUE; otherwise use --as covariate."""
required = ["year"]
optional = ["stock", "age"]
signature = [[":name", ":value"], ["~sst|temp|pdo|npgo|enso|cpue|flow|discharge|salinity|upwelling|^cov"]]

[columns.year]
also = ["brood year"]

[columns.name]
means = "Name of the series."
aliases = ["covariate", "series", "variable"]

[columns.value]
type = "number"
may_be_negative = true
means = "Its value that year."

[wide]
headings = "any"
optional = true
type = "number"
may_be_negative = true
*/
-- Refuse:
SELECT line, 'name' AS name, NULL AS value, 'is blank' AS problem, 'Name the series, or use --set name=NAME.' AS remedy
FROM source
WHERE source.name IS NULL AND source.value IS NOT NULL
UNION ALL
SELECT line, 'name', source.name, 'is the name of an assumption', 'Load the file with --as assumption.'
FROM source
SEMI JOIN assumption_kind AS kind ON kind.name = name_key(source.name);

-- Warn:
SELECT 'The series are filed under the brood year. A forecast reads them by the year of return, so name them with a lag, as SST:4.'
    AS warning
WHERE contains(lower(getvariable('heading_year')), 'brood');

-- Into: covariate
SELECT line, name, stock, year, age, value FROM source WHERE name IS NOT NULL
UNION ALL
SELECT line, heading, stock, year, source.age, cell.value
FROM source
INNER JOIN cell USING (line)
WHERE name IS NULL

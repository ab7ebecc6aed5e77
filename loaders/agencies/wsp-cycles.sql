/*
description = "DFO's benchmarks for the lines of cyclic units."
required = ["stock", "cycle_year", "lower_benchmark", "upper_benchmark"]
signature = [[":cycle_year", ":lower_benchmark"]]
one_row_per = ["stock", "cycle_year"]

[columns]
stock = { like = "unit" }
cycle_year = { type = "year", aliases = ["Cycle"], means = "A year of the line." }
cyc = { type = "text", means = "The line's number, which is not used." }
*/
-- Prepare:
SELECT source.* REPLACE (coalesce(known, min(stock) OVER (PARTITION BY unit_key(stock))) AS stock)
FROM source
LEFT JOIN (SELECT unit_key(name) AS own_key, min(name) AS known FROM main.name_record WHERE kind = 'stock' GROUP BY ALL)
    ON own_key = unit_key(stock);

-- Set aside:
SELECT line, 'row-without-benchmarks' AS code FROM source WHERE lower_benchmark IS NULL AND upper_benchmark IS NULL;

-- Refuse:
SELECT
    line, 'lower_benchmark' AS name, lower_benchmark AS value,
    'cycle-benchmarks-out-of-order' AS code, json_object('stock', stock) AS details
FROM source
WHERE coalesce(lower_benchmark, upper_benchmark) IS NOT NULL AND (lower_benchmark > 0 AND lower_benchmark < upper_benchmark) IS NOT TRUE;

-- Into: cycle_benchmark
SELECT line, stock, cycle_year, lower_benchmark, upper_benchmark FROM source WHERE lower_benchmark IS NOT NULL

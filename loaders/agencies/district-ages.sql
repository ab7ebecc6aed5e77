/*
description = """Yearly age compositions by district and stream code, as ADF&G's sockeye run reconstructions take them.
The codes take their names from the district-catch and district-escapement files in the warehouse."""
required = ["district", "stream", "year", "part"]
optional = ["species", "sample_size"]
signature = [["district", "stream", "catch.esc"]]

[columns]
district = { type = "whole", means = "The district's code." }
stream = { type = "whole", means = "The system's code within the district." }
part = { type = "code", aliases = ["catch.esc"], codes = { catch = [], escapement = ["esc"] }, means = "catch or esc." }

[wide]
headings = "age"
type = "number"
*/
-- Look up:
SELECT 'catch' AS part, area AS code, min(fishery) AS name
FROM catch
SEMI JOIN (FROM data_load WHERE format = 'district-catch') AS own USING (load_id)
GROUP BY area
UNION ALL
SELECT 'escapement', record, min(stock)
FROM reported_estimate
SEMI JOIN (FROM data_load WHERE format = 'district-escapement') AS own USING (load_id)
GROUP BY record;

-- Prepare:
SELECT coded.*, lookup.name
FROM (SELECT *, concat_ws('-', district, CASE WHEN part = 'escapement' THEN stream END) AS code FROM source) AS coded
LEFT JOIN lookup USING (part, code);

-- Warn:
SELECT 'codes-stand-as-names' AS code, json_object('codes', list(DISTINCT source.code ORDER BY source.code)) AS details
FROM source
WHERE name IS NULL
HAVING count(*) > 0;

-- Into: reported_age_share
SELECT
    line,
    CASE WHEN part = 'escapement' THEN coalesce(name, code) END AS stock,
    CASE WHEN part = 'catch' THEN coalesce(name, code) END AS fishery,
    species,
    year,
    age,
    total_age,
    value / row_sum AS proportion,
    nullif(sample_size, 0) AS sample_size
FROM source
INNER JOIN cell_share USING (line)

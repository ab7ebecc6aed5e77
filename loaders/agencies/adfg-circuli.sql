/*
description = """ADF&G scale measurements, one scale a row, in pairs Z1, C1, Z2, C2 of a zone and the distance from the
circulus before. Zones 1 to 3 are years in fresh water, and P is plus growth; marine zones are SW1 to SW5. An age
from 0 to 3 is a smolt's."""
one_of = [["stock", "fishery"], ["year", "date"]]
optional = ["species", "period", "reader"]
signature = [["Z1", "C1"]]

[columns]
stock = { like = "known_stock" }
specimen = { aliases = ["imagename", "fish id", "scale id"], also = ["sample id"] }
written_age = { aliases = ["age"], heading_is_name = false }
remark = { type = "text", aliases = ["reviewer comment"] }
source_name = { default = "{file}" }

[wide]
headings = "circulus"
type = "number"
text_headings = "z.*"
*/
-- Prepare:
SELECT
    *,
    CASE WHEN regexp_matches(written_age, '^[0-3]$') THEN written_age || '.0'
        ELSE nullif(regexp_extract(replace(written_age, ',', '.'), '^\d\.\d$'), '') END AS age
FROM source;

-- Refuse:
SELECT line, 'written_age' AS name, written_age AS value, 'not-a-european-age' AS code
FROM source
WHERE written_age IS NOT NULL AND age IS NULL
UNION ALL
SELECT line, heading, label, 'not-a-scale-zone'
FROM cell
WHERE NOT regexp_matches(label, '(?i)^((fw)?[1-3]|pg?|sw[1-5])$');

-- Explain:
SELECT line, 'row-without-measurements' AS code FROM source;

-- Warn:
SELECT 'scales-marked-ignore' AS code, json_object('scales', count(*), 'heading', getvariable('heading_remark')) AS details
FROM source
WHERE lower(remark) = 'ignore'
HAVING count(*) > 0;

-- Into: scale_circulus
WITH pair AS (
    SELECT
        line,
        regexp_extract(heading, '\d+')::INTEGER AS circulus,
        lower(max(label)) AS code,
        max(value) AS distance
    FROM cell
    GROUP BY ALL
    HAVING code IS NOT NULL OR distance IS NOT NULL
)

SELECT
    line, stock, fishery, species, year, period, age, coalesce(specimen, source_name || ':'
        || line) AS specimen, reader,
    circulus,
    CASE WHEN starts_with(code, 'p') THEN 'plus growth' WHEN starts_with(code, 'sw') THEN 'marine ' || code[-1]
        ELSE 'freshwater ' || code[-1] END AS zone,
    distance
FROM source
INNER JOIN pair USING (line)

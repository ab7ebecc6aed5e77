-- Sampled fish that appear more than once: rows alike in every column that carry an identifier, or a year of
-- twenty or more measured fish in which every row is repeated equally often.
-- Codes: duplicate-sampled-fish
WITH alike AS (
    SELECT
        coalesce(fishery, stock) AS subject,
        year,
        specimen IS NOT NULL AS is_identified,
        count(*) AS copies,
        hash(stock, fishery, species, year, period, date, site, gear, specimen, age, sex, length_mm) AS row_key
    FROM age_sample
    WHERE length_mm IS NOT NULL OR (specimen IS NOT NULL AND date IS NOT NULL)
    GROUP BY ALL
),

repeated AS (
    SELECT * FROM alike
    WHERE copies > 1 AND (
        is_identified
        OR (subject, year) IN (SELECT (subject, year) FROM alike GROUP BY subject, year
        HAVING count(*) >= 20 AND min(copies) > 1)
    )
),

tally AS (
    SELECT subject, year, count(*) AS fish, min(copies) AS fewest, max(copies) AS most, sum(copies - 1) AS surplus
    FROM repeated
    GROUP BY subject, year
),

lines AS (
    SELECT coalesce(fishery, stock) AS subject, year, sources_of(load_id, sheet, line) AS sources
    FROM age_sample
    WHERE hash(stock, fishery, species, year, period, date, site, gear, specimen, age, sex,
        length_mm) IN (SELECT row_key FROM repeated)
    GROUP BY ALL
)

SELECT
    'error' AS severity, subject, year, 'duplicate-sampled-fish' AS code,
    fish, fewest, nullif(most, fewest) AS most, surplus, sources
FROM tally
INNER JOIN lines USING (subject, year)

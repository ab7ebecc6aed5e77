-- Ages and lengths that an adult of the species does not have. The limits are wide, so as to catch only mistakes.
-- Codes: impossible-adult-age, impossibly-short-fish, impossibly-long-fish
WITH limits (species, oldest_fresh, youngest, oldest, shortest, longest) AS (
    VALUES
    ('chinook', 2, 1, 9, 150, 1600),
    ('sockeye', 4, 2, 9, 200, 850),
    ('coho', 4, 2, 7, 150, 1050),
    ('chum', 0, 2, 7, 300, 1100),
    ('pink', 0, 2, 2, 250, 780)
),

fish AS (
    SELECT stock, fishery, species, year, freshwater_age AS fresh, total_age, length_mm, load_id, sheet, line
    FROM age_sample
    UNION ALL
    SELECT stock, fishery, species, year, try_cast(regexp_extract(age, '^(\d)\.', 1) AS TINYINT), total_age, NULL,
        load_id, sheet, line
    FROM reported_age_share
    WHERE proportion > 0
    UNION ALL
    SELECT stock, NULL, species, year, try_cast(regexp_extract(age, '^(\d)\.', 1) AS TINYINT), total_age, NULL,
        load_id, sheet, line
    FROM reported_return
    WHERE fish >= 0.5
),

judged AS (
    SELECT
        fish.*,
        coalesce(limits.species, 'salmon') AS kind,
        CASE
            WHEN fresh > coalesce(oldest_fresh, 5) OR total_age NOT BETWEEN coalesce(youngest, 1) AND coalesce(oldest, 11)
                THEN 'impossible-adult-age'
            WHEN length_mm < coalesce(shortest, 150) THEN 'impossibly-short-fish'
            WHEN length_mm > coalesce(longest, 1600) THEN 'impossibly-long-fish'
        END AS code,
        coalesce(shortest, 150) AS least_mm,
        coalesce(longest, 1600) AS most_mm
    FROM fish
    LEFT JOIN stock ON stock.stock = fish.stock
    LEFT JOIN limits ON limits.species = coalesce(fish.species, stock.species)
)

SELECT
    'error' AS severity, coalesce(fishery, stock) AS subject, year, code, count(*) AS count, kind AS species, least_mm, most_mm,
    CASE code WHEN 'impossible-adult-age' THEN coalesce(fresh || '.' || (total_age - fresh - 1), total_age::VARCHAR, fresh || '.x') END AS age,
    sources_of(load_id, sheet, line) AS sources
FROM judged
WHERE code IS NOT NULL
GROUP BY subject, year, code, age, kind, least_mm, most_mm

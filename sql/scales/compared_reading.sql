-- The readings that a study of readers compares, for each year and age that has several readers of fish of known
-- stock: those of the fish that more than one measured or, if there are none, all.
-- Key: scenario, fish_key, reader
WITH read AS (
    SELECT
        scenario.scenario,
        fish_key,
        reader,
        coalesce(reading.species, stock.species, sole.species) AS species,
        year,
        age,
        coalesce(river.pooled_stock, reading.stock) AS stock,
        reading_checksum(fish_key, reader, circuli, measured) AS checksum,
        count(*) OVER (PARTITION BY scenario.scenario, fish_key) > 1 AS is_read_again
    FROM scale_reading AS reading
    CROSS JOIN scenario
    CROSS JOIN sole_species AS sole
    INNER JOIN stock ON stock.stock = reading.stock
    LEFT JOIN (SELECT scenario, stock, year AS river_year, pooled_stock FROM pooled_river) AS river
        ON river.scenario = scenario.scenario AND river.stock = reading.stock AND river_year = year
    WHERE reader IS NOT NULL
)

SELECT
    scenario,
    species,
    year,
    age,
    stock,
    first(reader) OVER (PARTITION BY name_key(reader) ORDER BY reader) AS reader_name,  -- The reader, in one spelling.
    fish_key,
    reader,
    checksum::DOUBLE AS checksum  -- Changes when a measurement does.
FROM read
WINDOW study AS (PARTITION BY scenario, species, year, age)
QUALIFY is_read_again = bool_or(is_read_again) OVER study
    AND min(name_key(reader)) OVER study < max(name_key(reader)) OVER study

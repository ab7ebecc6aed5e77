-- Each reader's reading of each measured fish. Where loads cover the same measurement, the later is used.
-- Key: fish_key, reader
WITH of_circuli AS (
    SELECT
        stock, fishery, species, year, period, age, specimen, reader,
        list_sort(list(struct_pack(circulus, zone, distance))) AS circuli
    FROM scale_circulus
    GROUP BY stock, fishery, species, year, period, age, specimen, reader, load_id
    QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, fishery, species, year, period, age, specimen, reader)
),

of_characters AS (
    SELECT
        stock, fishery, species, year, period, age, specimen, reader,
        list_sort(list(struct_pack(character, value))) AS measured
    FROM (
        SELECT stock, fishery, species, year, period, age, specimen, reader, character, arg_max(value, load_id) AS value
        FROM measured_character
        GROUP BY ALL
    ) AS latest
    GROUP BY stock, fishery, species, year, period, age, specimen, reader
)

SELECT
    fish_key(stock, fishery, species, year, period, age, specimen) AS fish_key,
    stock,  -- The stock, if it is known.
    fishery,
    species,
    year,
    period,
    age,
    specimen,
    min(reader) AS reader,
    any_value(circuli) AS circuli,  -- Each circulus, with its zone and its distance from the one before.
    any_value(measured) AS measured  -- Each ready-made character, with its value.
FROM (SELECT * FROM of_circuli UNION ALL BY NAME SELECT * FROM of_characters) AS readings
GROUP BY stock, fishery, species, year, period, age, specimen, name_key(readings.reader)

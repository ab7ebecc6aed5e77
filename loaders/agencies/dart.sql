/*
description = """Columbia River DART daily adult passage. Each project and species of salmon or steelhead is a stock.
Jacks are marked as such. Wild steelhead are part of the steelhead, and are not added. A blank has no row."""
required = ["stock", "date"]
one_of = [["chin", "stlhd", "sock", "coho"]]
signature = [["Project", "Chin"], ["Project", "Stlhd"]]
one_row_per = ["stock", "date", "maturity"]

[columns]
stock = { aliases = ["project"], also = [], means = "The dam." }
chinook_run = { means = "Sp, Su or Fa." }
chin = { like = "passage", means = "Adult Chinook." }
jchin = { like = "passage", means = "Jack Chinook." }
stlhd = { like = "passage", means = "Steelhead, wild and hatchery." }
sock = { like = "passage", means = "Sockeye." }
coho = { like = "passage", means = "Adult coho." }
jcoho = { like = "passage", means = "Jack coho." }
chum = { like = "passage", means = "Chum." }
pink = { like = "passage", means = "Pink." }
*/
-- Into: daily_count
SELECT
    line,
    stock || ' ' || counted.species AS stock,
    counted.species,
    year,
    date,
    'upstream' AS direction,
    counted.maturity,
    false AS is_estimated,
    counted.fish,
    CASE WHEN counted.species = 'chinook' THEN 'run: ' || chinook_run END AS note
FROM source, (
    VALUES
    ('chinook', 'adult', chin), ('chinook', 'jack', jchin), ('steelhead', NULL, stlhd), ('sockeye', NULL, sock),
    ('coho', 'adult', coho), ('coho', 'jack', jcoho), ('chum', NULL, chum), ('pink', NULL, pink)
) AS counted (species, maturity, fish)
WHERE counted.fish IS NOT NULL

/*
description = """Columbia River DART daily adult passage. Each project and species is a stock, and so is each of the spring,
summer and fall runs of Chinook. Jacks are marked as such. Wild steelhead are the natural-origin part of the steelhead.
A blank is no fish, from a year's first figure for that stock to its last; a day with no row was not counted."""
required = ["stock", "date"]
one_of = [["chin", "stlhd", "sock", "coho"]]
signature = [["Project", "Chin"], ["Project", "Stlhd"]]
one_row_per = ["stock", "date", "maturity", "origin"]

[columns]
stock = { aliases = ["project"], also = [], means = "The dam." }
chinook_run = { means = "Sp, Su or Fa." }
chin = { like = "passage", means = "Adult Chinook." }
jchin = { like = "passage", means = "Jack Chinook." }
stlhd = { like = "passage", means = "Steelhead, wild and hatchery." }
wstlhd = { like = "passage", means = "Those of them with no fin clip." }
sock = { like = "passage", means = "Sockeye." }
coho = { like = "passage", means = "Adult coho." }
jcoho = { like = "passage", means = "Jack coho." }
chum = { like = "passage", means = "Chum." }
pink = { like = "passage", means = "Pink." }
*/
-- Into: daily_count
WITH cell_of_stock AS (
    SELECT
        line, year, date, counted.*,
        concat_ws(' ', stock, CASE WHEN counted.species = 'chinook' THEN
            coalesce(MAP {'sp': 'spring', 'su': 'summer', 'fa': 'fall'}[lower(chinook_run)], lower(chinook_run))
        END, counted.species) AS stock
    FROM source, (
        VALUES
        ('chinook', 'adult', NULL, chin), ('chinook', 'jack', NULL, jchin), ('sockeye', NULL, NULL, sock),
        ('steelhead', NULL, 'natural', wstlhd), ('steelhead', NULL, 'hatchery', stlhd - coalesce(wstlhd, 0)),
        ('coho', 'adult', NULL, coho), ('coho', 'jack', NULL, jcoho), ('chum', NULL, NULL, chum), ('pink', NULL, NULL, pink)
    ) AS counted (species, maturity, origin, fish)
)

-- In a year with no count of wild steelhead, origin is unknown.
SELECT
    line, stock, species, year, date, 'upstream' AS direction, maturity, false AS is_estimated, coalesce(fish, 0) AS fish,
    CASE WHEN count(fish) FILTER (WHERE origin = 'natural') OVER season > 0 THEN origin END AS origin
FROM cell_of_stock
WINDOW season AS (PARTITION BY stock, year)
QUALIFY
    date BETWEEN min(date) FILTER (WHERE cell_of_stock.fish IS NOT NULL) OVER season
        AND max(date) FILTER (WHERE cell_of_stock.fish IS NOT NULL) OVER season
    AND count(cell_of_stock.fish) OVER (PARTITION BY stock, year, maturity, cell_of_stock.origin) > 0

/*
description = "Fish caught in a fishery, by year, period or day, and perhaps by age. Give a stock only if the whole catch is of that stock."
required = ["fishery", "fish"]
one_of = [["year", "date"]]
optional = ["stock", "species", "period", "area", "gear", "age", "se", "cv", "note"]
signature = [[":fishery", "!:age"], ["!hour", "!:age"], [":age", "~catch|harvest|caught"]]

[columns.fishery]
also = ["district"]

[columns.stock]
also = []

[columns.fish]
more_aliases = ["catch", "harvest", "total catch", "total harvest", "number caught", "fish caught", "number of animals"]
also = ["landings", "total", "total fish"]
*/
-- Into: catch
SELECT line, fishery, species, stock, year, period, date, area, gear, age, fish, coalesce(se, fish * cv) AS se, note
FROM source

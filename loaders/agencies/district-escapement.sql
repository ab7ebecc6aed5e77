/*
description = "Yearly escapement by river system, as ADF&G's sockeye run reconstructions take it. Each system is a stock."
required = ["stock", "year", "fish", "type"]
optional = ["species"]
signature = [["DistrictID", "System", "SumOfTotal"]]

[columns]
stock = { aliases = ["system"], also = [] }
district = { means = "The district; not stored." }
district_id = { type = "whole", means = "The district's code." }
stream = { type = "whole", means = "The system's code within the district." }
fish = { aliases = ["SumOfTotal"] }
type = { type = "code", codes = { escapement = [] }, means = "Escapement." }
*/
-- Into: reported_estimate
SELECT line, stock, species, year, type AS quantity, fish, district_id || '-' || stream AS record FROM source

/*
description = "Optional facts about stocks. Naming a stock in any data creates it."
required = ["stock"]
optional = ["species", "region", "note"]
reads_all = true
*/
-- Into: stock_description
SELECT line, stock, species, region, note FROM source

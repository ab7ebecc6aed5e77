/*
description = "ADF&G's online fish counts, as JSON or a spreadsheet. Each location and species is a stock."
extends = "daily-count"
signature = [["COUNTLOCATION", "FISHCOUNT"]]

[columns.stock]
default = "{site} {species}"

[columns.site]
aliases = ["count location"]

[columns.date]
notation = "mdy"

[columns.species.more_codes]
chinook = ["chinook early run", "chinook late run"]
sockeye = ["sockeye early run", "sockeye late run"]
chum = ["summer chum", "fall chum"]
*/

/*
description = """Yearly catch by district, as ADF&G's sockeye run reconstructions take it. Each district is a fishery.
Where a district takes one stock of its own name, add --set stock="{fishery}"."""
extends = "catch"
signature = [["DistrictID", "District", "SumOfTotal"]]
required = ["fishery", "year", "fish", "type"]
one_of = []

[columns]
fishery = { aliases = ["district"], also = [] }
area = { aliases = ["DistrictID"] }
fish = { aliases = ["SumOfTotal"], more_aliases = [] }
type = { type = "code", codes = { catch = [] }, means = "Catch." }
*/

-- The rows of catch that count, each in the year of its run: all but those that catch_review leaves out.
-- Restates: catch
-- Separate for each: stock
SELECT own.*
FROM dated_catch AS own
ANTI JOIN (SELECT fishery, species, stock, year, area, gear, is_annual FROM catch_review WHERE left_out IS NOT NULL) AS twice
    ON
        twice.fishery = own.fishery AND twice.year = own.year AND twice.species IS NOT DISTINCT FROM own.species
        AND twice.stock IS NOT DISTINCT FROM own.stock AND twice.area IS NOT DISTINCT FROM own.area
        AND twice.gear IS NOT DISTINCT FROM own.gear AND twice.is_annual = is_annual(own.period, own.date)

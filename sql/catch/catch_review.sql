-- Catches that are given both for the whole year and by period or day, in the same area and gear.
-- The periods are used, and the annual figure is left out; but if a period is blank, the annual figure is used in their
-- place. An unlabelled figure is taken for further, undated fish, and added, if it is under half the periods' sum; or if
-- it comes from another load, which --append has declared to be other fish, and is not within 5% of that sum.
-- Key: fishery, species, stock, year, area, gear, is_annual
-- Separate for each: stock
WITH piece AS (
    SELECT
        fishery, species, stock, year, area, gear, is_annual(period, date) AS is_annual,
        sum(fish) AS fish, count(fish) < count(*) AS has_blank, count(period) > 0 AS is_labelled,
        min(source_row(load_id, sheet, line)) AS source
    FROM dated_catch
    WHERE fishery IN (SELECT fishery FROM catch WHERE is_annual(period, date) AND fish > 0)
    GROUP BY ALL
),

overlapping AS (
    SELECT own.*
    FROM piece AS own
    SEMI JOIN piece AS other
        ON
            other.fishery = own.fishery AND other.year = own.year AND other.is_annual <> own.is_annual
            AND other.species IS NOT DISTINCT FROM own.species AND other.stock IS NOT DISTINCT FROM own.stock
            AND coalesce(other.area = own.area, true) AND coalesce(other.gear = own.gear, true)
),

compared AS (
    SELECT
        *,
        sum(fish) FILTER (WHERE is_annual) OVER season AS annual,
        coalesce(sum(fish) FILTER (WHERE NOT is_annual) OVER season, 0) AS periods,
        bool_or(is_annual AND is_labelled) OVER season OR abs(annual - periods) <= 0.05 * periods
        OR (annual >= periods / 2 AND count(DISTINCT source.load_id) OVER season = 1) AS is_same,
        bool_or(has_blank AND NOT is_annual) OVER season AS lacks_period
    FROM overlapping
    WINDOW season AS (PARTITION BY fishery, species, stock, year)
)

SELECT
    fishery,
    species,
    stock,  -- The stock, if the source names one.
    year,
    area,  -- Statistical area or other part of the fishery.
    gear,
    is_annual,  -- True for the rows that are of the whole year, and false for those of periods or days.
    annual,  -- The year's catch by the annual rows.
    periods,  -- Its catch by the others.
    CASE WHEN NOT is_same THEN 'both' WHEN lacks_period THEN 'annual' ELSE 'periods' END AS used,  -- periods, annual or both.
    CASE WHEN is_same AND is_annual <> lacks_period THEN 'the same fish as other rows' END AS left_out,
    [source] AS sources
FROM compared
WHERE annual > 0

--: left_out
--:   "The catch is given both for the year and by period, and counts once."
--:   reported <- dated_catch.fish where is_annual(that.period, that.date) = this.is_annual

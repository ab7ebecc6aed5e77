-- Totals of the catch by stock and by nation, for each fishery, each district and all fisheries together.
-- A district is a fishery's region. Errors that catches share are added before they are squared; fixed shares are exact,
-- and the errors of a split by run size are taken as independent between stocks.
-- Key: scenario, species, year, of_fisheries, fisheries, of_stocks, stocks
WITH estimated AS (
    SELECT scenario, fishery, year, stock, summed_errors(errors) AS errors FROM estimated_catch GROUP BY ALL
),

-- A catch has the errors of its share, and that of its count, which all the stocks in a mixed catch have in common.
caught AS (
    SELECT
        scenario, stock.species, year, fishery, stock, fish,
        coalesce(fishery.region, fishery) AS district,
        coalesce(stock.nation, (SELECT 'no nation' FROM stock_description HAVING count(nation) > 0)) AS nation,
        CASE WHEN estimated.stock IS NOT NULL THEN estimated.errors
            ELSE [{'source': 'run|' || stock, 'size': sqrt(power(own_run_error, 2) + power(other_runs_error, 2))}]
        END AS errors_of_share,
        concat_ws('|', 'catch', fishery, CASE WHEN method = 'reported by stock' THEN stock END) AS count_source,
        CASE WHEN se IS NOT NULL THEN errors_of_share || [{'source': count_source, 'size': count_error}] END AS errors
    FROM catch_by_stock
    LEFT JOIN estimated USING (scenario, fishery, year, stock)
    LEFT JOIN stock USING (stock)
    LEFT JOIN fishery USING (fishery)
),

total AS (
    SELECT
        scenario, species, year, of_fisheries,
        CASE of_fisheries WHEN 'fishery' THEN fishery WHEN 'district' THEN district ELSE 'all fisheries' END AS fisheries,
        of_stocks,
        CASE of_stocks WHEN 'stock' THEN stock ELSE nation END AS stocks,
        strict_sum(fish) AS fish,
        summed_errors(errors) AS errors
    FROM caught
    CROSS JOIN (VALUES ('fishery'), ('district'), ('all')) AS by_fishery (of_fisheries)
    CROSS JOIN (VALUES ('stock'), ('nation')) AS by_stock (of_stocks)
    GROUP BY scenario, species, year, of_fisheries, fisheries, of_stocks, stocks
),

sized AS (
    SELECT
        * REPLACE (merged_errors(errors) AS errors),
        CASE WHEN count(fish) OVER whole = count(*) OVER whole THEN ratio(fish, sum(fish) OVER whole) END AS proportion
    FROM total
    WINDOW whole AS (PARTITION BY scenario, species, year, of_fisheries, fisheries, of_stocks)
)

SELECT
    scenario,
    species,
    year,
    of_fisheries,  -- fishery, district or all.
    fisheries,  -- Which fishery or district.
    of_stocks,  -- stock or nation.
    stocks,  -- Which stock or nation.
    fish,
    standard_error(errors) AS se,
    ratio(se, fish) AS cv,
    normal_limit(fish, se, -1) AS lower,  -- Lower 90% normal limit.
    normal_limit(fish, se, 1) AS upper,  -- Upper 90% normal limit.
    proportion  -- Share of the fish that these fisheries took from all named stocks.
FROM sized
WHERE stocks IS NOT NULL

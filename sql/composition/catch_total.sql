-- Totals of the catch by stock and by nation, for each fishery, each district and all fisheries together.
-- A district is a fishery's region. Errors that catches share are added before they are squared; fixed shares are exact,
-- and the errors of a split by run size are taken as independent between stocks.
-- Key: scenario, species, year, of_fisheries, fisheries, of_stocks, stocks
-- Empty without: catch
WITH part AS (
    SELECT
        caught.scenario,
        stock.species,
        caught.year,
        caught.fish,
        unnest(['fishery', 'district', 'all']) AS of_fisheries,
        unnest([caught.fishery, coalesce(fishery.region, caught.fishery), 'all fisheries']) AS fisheries,
        caught.stock,
        coalesce(stock.nation, (SELECT 'no nation' FROM stock_description HAVING count(nation) > 0)) AS nation,
        CASE WHEN caught.se IS NOT NULL THEN
            CASE WHEN estimated.stock IS NOT NULL THEN estimated.errors ELSE [
                {'source': 'run|' || caught.stock, 'size': sqrt(power(own_run_error, 2) + power(other_runs_error, 2))}
            ] END
            || [{'source': concat_ws('|', 'catch', caught.fishery, CASE WHEN caught.method = 'reported by stock' THEN caught.stock END),
                'size': count_error}]
        END AS errors
    FROM by_scenario.catch_by_stock AS caught
    LEFT JOIN stock ON stock.stock = caught.stock
    LEFT JOIN fishery ON fishery.fishery = caught.fishery
    LEFT JOIN (
        SELECT scenario, fishery, year, stock, summed_errors(errors) AS errors FROM by_scenario.estimated_catch
        GROUP BY ALL
    ) AS estimated
        ON
            estimated.scenario = caught.scenario AND estimated.fishery = caught.fishery AND estimated.year = caught.year
            AND estimated.stock = caught.stock
),

summed AS (
    SELECT
        scenario, species, year, of_fisheries, fisheries, of_stocks, stocks,
        strict_sum(fish) AS fish, summed_errors(errors) AS errors
    FROM (
        SELECT *, unnest(['stock', 'nation']) AS of_stocks, unnest([stock, nation]) AS stocks FROM part
    ) AS labelled
    GROUP BY scenario, species, year, of_fisheries, fisheries, of_stocks, stocks
),

sized AS (
    SELECT
        * REPLACE (merged_errors(errors) AS errors),
        CASE WHEN count(fish) OVER whole = count(*) OVER whole THEN ratio(fish, sum(fish) OVER whole) END AS proportion
    FROM summed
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

-- The spawners of each region and species. A stream is counted through its unit alone. The total is unknown if any stock is;
-- but a pink stock is not missed in the years of a line that it lacks.
-- Key: scenario, region, species, year
WITH counted AS (
    SELECT
        scenario, region, species, stock, year, own.spawners, CASE WHEN species = 'pink' THEN year % 2 ELSE 0 END AS line,
        own.spawners * CASE WHEN own.method = 'streams, infilled' THEN share_filled ELSE own.is_filled::INTEGER END AS filled
    FROM escapement AS own
    INNER JOIN stock USING (stock)
    LEFT JOIN group_spawners USING (scenario, stock, year)
    WHERE region IS NOT NULL AND stock NOT IN (SELECT member FROM stock_member)
),

expected AS (
    SELECT scenario, region, species AS own_species, line, count(DISTINCT stock) AS stocks FROM counted GROUP BY ALL
)

SELECT
    scenario,
    region,
    species,
    year,
    CASE WHEN count(spawners) = stocks THEN sum(spawners) END AS spawners,
    stocks,  -- Stocks in the region.
    count(spawners) AS stocks_known,  -- Those with a figure this year.
    CASE WHEN count(spawners) = stocks THEN ratio(sum(filled), sum(spawners)) END AS share_filled  -- Share of the total that was filled.
FROM counted
INNER JOIN expected USING (scenario, region, line)
WHERE own_species IS NOT DISTINCT FROM species
GROUP BY scenario, region, species, year, stocks

--: spawners
--:   "The sum of the region's stocks, if none is missing."
--:   stock <- escapement.spawners where that.stock IN (SELECT stock FROM stock WHERE region = this.region
--:       AND species IS NOT DISTINCT FROM this.species EXCEPT SELECT member FROM stock_member)

-- The catch, spawners and exploitation rate in each area for which a stock's spawners are given.
-- Key: stock, year, area
WITH spawned AS (
    SELECT * FROM area_escapement QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, name_key(area))
),

caught AS (
    SELECT stock, year, name_key(area) AS area_key, strict_sum(fish) AS fish
    FROM counted_catch
    WHERE stock IS NOT NULL AND area IS NOT NULL
    GROUP BY ALL
)

SELECT
    spawned.stock,
    spawned.year,
    spawned.area,  -- The district or other area.
    caught.fish AS catch,  -- The catch there that names the stock.
    spawners,
    ratio(caught.fish, caught.fish + spawners) AS exploitation_rate
FROM spawned
LEFT JOIN caught ON caught.stock = spawned.stock AND caught.year = spawned.year AND area_key = name_key(spawned.area)

--: @main exploitation_rate
--: catch = sum(catch)
--:   catch <- counted_catch.fish by stock, year where name_key(that.area) = name_key(this.area)
--: spawners = reported
--:   reported <- /spawned.spawners
--: exploitation_rate = catch / (catch + spawners)
--: spawned.spawners = reported
--:   reported <- area_escapement.spawners by source, stock, year, area

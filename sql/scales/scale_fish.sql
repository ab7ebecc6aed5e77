-- The measured fish that are in use: standards, of known stock, and the mixed samples of fisheries.
-- A pooled river's fish stand for its run. They are weighted so that, within a year and age, each river counts in
-- proportion to its abundance; if that is unknown, all fish count alike.
-- Key: scenario, fish_key
WITH fish AS (
    SELECT
        scenario.scenario,
        fish_key,
        reading.stock,
        CASE WHEN reading.stock IS NULL THEN fishery END AS fishery,
        coalesce(reading.species, stock.species, sole.species) AS species,
        year,
        period,
        age,
        specimen,
        coalesce(rules.rule['scale_standards'], 'by year and age') AS standards,
        list(reader ORDER BY reader) AS readers,
        sum(reading_checksum(fish_key, reader, circuli, measured)) AS checksum
    FROM scale_reading AS reading
    CROSS JOIN scenario
    CROSS JOIN sole_species AS sole
    LEFT JOIN stock ON stock.stock = reading.stock
    LEFT JOIN (SELECT scenario, year, rule FROM yearly_rule WHERE stock IS NULL) AS rules USING (scenario, year)
    WHERE coalesce(name_key(reader) = rules.rule['scale_reader'], true)
    GROUP BY ALL
),

weighted AS (
    SELECT
        fish.*,
        pooled_stock,
        CASE WHEN contains(standards, 'age') THEN age END AS model_age,
        abundance / count(*) OVER (PARTITION BY scenario, stock, year, model_age) AS per_fish
    FROM fish
    LEFT JOIN pooled_river AS river USING (scenario, stock, year)
)

SELECT
    scenario,
    fish_key,
    species,
    year,
    CASE WHEN contains(standards, 'year') OR stock IS NULL THEN year END AS model_year,  -- The year it serves; empty for all.
    model_age AS age,  -- Its age; empty if unknown, or if ages are taken together.
    coalesce(pooled_stock, stock) AS stock,  -- The standard it belongs to; empty for a mixed sample.
    weighted.stock AS river,  -- The stock it was sampled from.
    fishery,  -- The fishery of a mixed sample.
    period,
    specimen,
    coalesce(ratio(per_fish, avg(per_fish) OVER (PARTITION BY scenario, pooled_stock, year, model_age)), 1)
        AS weight,  -- Its weight in its standard; they average 1.
    pooled_stock IS NOT NULL AND per_fish IS NULL AS lacks_abundance,  -- True if it is pooled without a weight.
    readers,  -- Those whose readings are used.
    checksum::DOUBLE AS checksum  -- Changes when a measurement does.
FROM weighted

--: @sample is SELECT scenario, species, year, stock, fishery, count(*) AS fish,
--:       CASE WHEN contains(standards, 'year') OR stock IS NULL THEN year END AS model_year FROM weighted GROUP BY ALL
--: @sample key stock, fishery, year
--: sample.fish
--:   "Fish that were measured."
--:   circulus <- scale_circulus.distance by stock, year
--:       where (this.stock IS NOT NULL OR that.fishery = this.fishery) AND coalesce(that.species = this.species, true)
--:   character <- measured_character.value by stock, year
--:       where (this.stock IS NOT NULL OR that.fishery = this.fishery) AND coalesce(that.species = this.species, true)
--:   abundance <- pooled_river.abundance by stock, year

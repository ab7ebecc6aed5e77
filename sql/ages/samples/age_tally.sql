-- Sampled fish by age for each escapement or catch and year. Fish that were not fully aged have no age.
-- Key: stock, fishery, species, year, age
-- Separate for each: stock
SELECT
    stock,
    fishery,
    CASE WHEN stock IS NULL THEN species END AS species,  -- Species of a mixed catch; a stock has its own.
    year,
    age,
    total_age::INTEGER AS total_age,
    sum(fish) AS fish  -- Fish sampled.
FROM counted_sample
GROUP BY ALL

--: fish = sum(sampled)
--:   sampled <- counted_sample.fish by stock, fishery, year, age, total_age
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species

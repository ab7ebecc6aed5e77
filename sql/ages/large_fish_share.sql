-- For stocks whose escapement counts only large fish: the share of each year's sampled fish that are large.
-- It is unknown if any age lacks its winters at sea. The stock's usual ages have no year.
-- Key: scenario, stock, least_ocean_age, year, total_age
-- Separate for each: stock
WITH composition AS (
    SELECT scenario, stock, year, age, total_age, proportion FROM stock_age_composition
    WHERE fishery IS NULL
    UNION ALL
    SELECT scenario, stock, NULL, age, total_age, proportion FROM usual_ages
),

by_total_age AS (
    SELECT
        scenario,
        stock,
        least_ocean_age,
        year,
        total_age,
        strict_sum(proportion * (try_cast(split_part(age, '.', 2) AS INTEGER) >= least_ocean_age)::INTEGER) AS share
    FROM composition
    INNER JOIN (
        SELECT DISTINCT scenario, stock, as_number(value) AS least_ocean_age
        FROM assumption_in_force
        WHERE name = 'large_fish_ocean_age' AND value IS NOT NULL
    ) AS asked USING (scenario, stock)
    GROUP BY scenario, stock, least_ocean_age, year, total_age
)

SELECT
    scenario,
    stock,
    least_ocean_age,  -- The fewest winters at sea of a large fish.
    year,
    total_age,
    share AS large_at_age,  -- Share of all fish that are large and of this total age.
    CASE WHEN count(share) OVER sample = count(*) OVER sample THEN nullif(sum(share) OVER sample, 0) END
        AS large_share  -- Share of all fish that are large.
FROM by_total_age
WINDOW sample AS (PARTITION BY scenario, stock, least_ocean_age, year)

--: @key stock, year
--: large_share = sum(large_age)
--:   "The share of the fish that are large. Only these are counted."
--:   large_age <- stock_age_composition.proportion by stock, year, fishery=NULL
--:       where coalesce(try_cast(split_part(that.age, '.', 2) AS INTEGER) >= this.least_ocean_age, true)
--:   large_age <- usual_ages.proportion
--:       where coalesce(try_cast(split_part(that.age, '.', 2) AS INTEGER) >= this.least_ocean_age, true)
--:       if year IS NULL
--:   under large_fish_ocean_age by year=any where as_number(that.value) = this.least_ocean_age

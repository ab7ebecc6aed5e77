-- Each fishery's catch in a year, mixed or of one named stock. It is unknown if any of its rows is.
-- Key: fishery, species, stock, year
-- Separate for each: stock
SELECT
    fishery,
    species,
    stock,  -- The stock, if the source names one; empty for a mixed catch.
    year,
    strict_sum(fish) AS fish,
    sqrt(strict_sum(CASE WHEN fish = 0 THEN 0 ELSE se * se END)) AS se
FROM counted_catch AS catch
GROUP BY fishery, species, stock, year

--: fish = sum(catch)
--:   run_year <- run_year_start.starts by nothing where that.stock = this.stock OR that.fishery = this.fishery
--:   left_out <- catch_review.left_out where that.left_out IS NOT NULL
--: se = sqrt(sum(se ** 2))
--:   se <- counted_catch.se where that.fish IS DISTINCT FROM 0
--:   empty_catch <- counted_catch.fish by fishery, species, stock, year, fish=0

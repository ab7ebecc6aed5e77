-- Each stock's catch in each fishery, by age. The age is empty where that catch has no ages of its own.
-- Key: scenario, fishery, year, stock, age
SELECT
    scenario,
    fishery,
    year,
    stock,
    ages.age,
    ages.total_age,
    caught.fish * coalesce(ages.proportion, 1) AS fish,
    caught.method
FROM catch_by_stock AS caught
LEFT JOIN stock_age_composition AS ages USING (scenario, stock, fishery, year)

--: fish = catch * prod(age_share)
--:   catch <- catch_by_stock.fish; age_share <- stock_age_composition.proportion

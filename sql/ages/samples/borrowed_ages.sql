-- The ages that assumptions offer each stock's escapement: those of other stocks, of fisheries, or of its other years.
-- Key: scenario, stock, year, lender, age
WITH link AS (
    SELECT
        scenario,
        stock,
        year,
        name = 'ages_from_fishery' AS is_catch,
        CASE WHEN name = 'ages_from_year' THEN stock ELSE value END AS sampled,
        CASE WHEN name = 'ages_from_year' THEN try_cast(as_number(value) AS INTEGER) ELSE year END AS sampled_year,
        CASE WHEN name = 'ages_from_year' THEN 'year ' || value ELSE value END AS lender
    FROM yearly_assumption
    WHERE name IN ('ages_from_stock', 'ages_from_fishery', 'ages_from_year') AND stock IS NOT NULL
)

SELECT
    link.scenario,
    link.stock,
    link.year,
    link.lender,  -- The stock, fishery or year that the ages come from.
    sample.age,
    sample.total_age,
    sample.proportion,
    sample.se,
    sample.total_age_covariance,  -- Covariance of this share with the share of all ages of the same total age.
    sample.sample_size
FROM link
LEFT JOIN stock ON stock.stock = link.stock
INNER JOIN age_composition AS sample
    ON
        sample.scenario = link.scenario AND sample.year = link.sampled_year
        AND coalesce(sample.fishery, sample.stock) = link.sampled
WHERE
    (sample.fishery IS NOT NULL) = link.is_catch
    AND (sample.fishery IS NULL OR coalesce(sample.stock = link.stock, true))
    AND coalesce(sample.species = stock.species, true)

--: @shows sample.stock AS sampled_stock, sample.fishery, sample.species, sampled_year
--: proportion = share
--:   share <- age_composition.proportion by stock=sampled_stock, fishery, species, year=sampled_year, age
--:   under ages_from_stock where that.value = this.lender
--:   under ages_from_fishery where that.value = this.lender
--:   under ages_from_year where 'year ' || that.value = this.lender

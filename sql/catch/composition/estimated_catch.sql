-- Each stock's season total in each catch that is split by estimated shares. It is unknown if a stratum that has
-- unallocated fish does not name the stock. Errors that strata or fisheries share are added before they are squared.
-- Key: scenario, fishery, species, year, stock
WITH marked AS (
    SELECT
        *,
        bool_or(stock IS NULL) OVER (PARTITION BY scenario, fishery, species, year, period, age) AS is_open,
        count(*) FILTER (WHERE stock IS NULL) OVER (PARTITION BY scenario, fishery, species, year) AS open_strata
    FROM catch_by_stratum
),

season_catch AS (
    SELECT
        scenario,
        fishery,
        species,
        year,
        stock,
        count(*) FILTER (WHERE is_open) = any_value(open_strata) AS is_known,
        CASE WHEN is_known THEN strict_sum(fish) END AS stock_fish,
        CASE WHEN is_known THEN summed_errors(errors) END AS stock_errors,
        array_to_string(list_sort(list_distinct(list(regexp_replace(method, '^as period .*', 'borrowed periods')))),
            ', ')
            AS methods,
        bool_and(is_filled) AS is_filled
    FROM marked
    WHERE stock IS NOT NULL
    GROUP BY scenario, fishery, species, year, stock
),

in_year AS (
    SELECT
        *,
        merged_errors(stock_errors) AS errors,
        flatten(list(stock_errors) OVER (PARTITION BY scenario, year, stock)) AS listed
    FROM season_catch
),

merged AS (
    SELECT *, merged_errors(listed) AS year_errors FROM in_year
)

SELECT
    scenario,
    fishery,
    species,
    year,
    stock,
    stock_fish AS fish,
    standard_error(errors) AS se,  -- Standard error that is due to the shares and the ages.
    methods AS method,
    is_filled,  -- True if no part of the catch was sampled for its stocks.
    errors,
    CASE WHEN se = 0 THEN 0 ELSE coalesce(ratio(error_covariance(errors, year_errors), standard_error(year_errors)),
        0 * se) END
        AS shared_error  -- This catch's part of the standard error of all the stock's such catches: the parts add up to it.
FROM merged

--: fish if fish IS NULL
--:   "Unknown: a stratum has no figure, or has fish that are not allocated."
--:   stratum <- catch_by_stratum.fish by fishery, species, year where coalesce(that.stock = this.stock, true)
--: fish = sum(stratum)
--:   "The stock's fish in each period and age."
--:   stratum <- catch_by_stratum.fish

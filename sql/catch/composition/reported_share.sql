-- Reported stock shares, with their errors. Shares within 2% of the whole are rescaled to it; otherwise the rest
-- belongs to no named stock. The covariances of three stocks that make up the whole follow from their standard errors.
-- Others are taken to be correlated as in a multinomial sample.
-- Key: fishery, species, year, period, age, stock
WITH latest AS (
    SELECT share.* REPLACE (coalesce(share.species, stock.species) AS species)
    FROM reported_stock_share AS share
    LEFT JOIN stock ON stock.stock = share.stock
),

sample AS (
    SELECT
        fishery,
        species,
        year,
        min(period) AS period,
        age,
        concat_ws('|', 'reported', fishery, species, year, name_key(min(period)), age) AS name,
        min(method) AS method,
        sum(proportion) AS total,
        list(struct_pack(stock, proportion, se) ORDER BY stock) AS stocks,
        list(se ORDER BY stock) FILTER (WHERE se > 0) AS sides,
        list(stock ORDER BY stock) FILTER (WHERE se > 0) AS uncertain
    FROM latest
    GROUP BY fishery, species, year, name_key(latest.period), age, load_id
    QUALIFY load_id = max(load_id) OVER (PARTITION BY fishery, species, year, name_key(min(latest.period)), age)
),

-- Three errors that sum to zero are the sides of a triangle.
measured AS (
    SELECT
        *,
        CASE WHEN total >= 0.98 THEN total ELSE 1 END AS whole,
        (power(sides[3], 2) - power(sides[1], 2) - power(sides[2], 2)) / (2 * sides[1]) AS along,
        CASE WHEN total >= 0.98 AND len(sides) = 3 AND abs(along) <= sides[2]
            THEN sqrt(power(sides[2], 2) - along * along) END AS across,
        unnest(stocks) AS own
    FROM sample
),

rescaled AS (
    SELECT *, own.proportion / whole AS proportion, list_position(uncertain, own.stock) AS side FROM measured
)

SELECT
    fishery,
    species,
    year,
    period,  -- The period it holds for; empty for the whole year.
    age,  -- The age it holds for; empty for all ages.
    own.stock AS stock,
    proportion,
    own.se AS se,  -- Standard error of the share.
    coalesce(method, 'reported') AS method,
    CASE
        WHEN own.se IS NULL THEN NULL
        WHEN own.se = 0 THEN []
        WHEN across IS NOT NULL THEN [
            {'source': name || '|1', 'size': [sides[1], along, -sides[1] - along][side]},
            {'source': name || '|2', 'size': [0, across, -across][side]}
        ]
        WHEN proportion IN (0, 1) THEN [{'source': name || '|' || own.stock, 'size': own.se}]
        ELSE scaled_errors(
            list_append(
                list_transform(stocks, lambda other: {
                    'source': name || '|' || other['stock'],
                    'size': ((other['stock'] = own.stock)::INTEGER - proportion) * sqrt(other['proportion'] / whole)
                }),
                {'source': name, 'size': -proportion * sqrt(1 - total / whole)}
            ),
            own.se / sqrt(proportion * (1 - proportion))
        )
    END AS errors
FROM rescaled

--: @shows total
--:
--: proportion = reported / sum(each_stock) if total >= 0.98
--:   "Shares that come within 2% of the whole are rescaled to it."
--:   reported <- /given.proportion by fishery, species, year, age, stock
--:       where name_key(that.period) IS NOT DISTINCT FROM name_key(this.period)
--:   each_stock <- /given.proportion by fishery, species, year, age
--:       where name_key(that.period) IS NOT DISTINCT FROM name_key(this.period)
--: proportion = reported
--:   reported <- /given.proportion by fishery, species, year, age, stock
--:       where name_key(that.period) IS NOT DISTINCT FROM name_key(this.period)
--:
--: @given is FROM latest
--:       QUALIFY load_id = max(load_id) OVER (PARTITION BY fishery, species, year, name_key(period), age)
--: given.proportion = reported
--:   reported <- reported_stock_share.proportion by source, fishery, year, period, age, stock

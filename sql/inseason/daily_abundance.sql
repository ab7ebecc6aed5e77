-- Abundance on every day of the season: observed while the counter is in, and from the catch after it.
-- An open day's is its catch times the year's slope or, in a year with no counts, its catch over catchability and effort.
-- A closed day's lies on the straight line between the nearest days that have one. Nothing is added after the last open day.
-- Method: Parker and Rogers 1984, sections II and III.
-- Key: scenario, stock, year, date
WITH expanded AS (
    SELECT
        day.*,
        as_number(rule['catchability_scale']) AS given_scale,
        CASE WHEN given_scale IS NULL THEN lent.scale * power(effort, 1 - lent.decline)
            ELSE given_scale * power(effort, 1 - coalesce(as_number(rule['catchability_decline']),
                0)) END AS power_rate,
        CASE
            WHEN NOT is_beyond_counts THEN catch + escapement
            WHEN is_open AND has_counts THEN catch * rate.slope
            WHEN is_open AND power_rate > 0 AND power_rate <= 1 THEN catch / power_rate
        END AS own,
        NOT is_beyond_counts OR is_open IS NOT FALSE AS is_anchor
    FROM observed_abundance AS day
    LEFT JOIN catch_rate AS rate USING (scenario, stock, year)
    LEFT JOIN catchability_trend AS lent
        ON lent.scenario = day.scenario AND lent.stock = rule['catchability_from_stock'] AND is_used
    WHERE has_counts OR coalesce(rule['catchability_scale'], rule['catchability_from_stock']) IS NOT NULL
),

flanked AS (
    SELECT
        *,
        last_value(CASE WHEN is_anchor THEN {'date': date, 'fish': own} END IGNORE NULLS) OVER (season ORDER BY date) AS behind,
        last_value(CASE WHEN is_anchor THEN {'date': date, 'fish': own} END IGNORE NULLS) OVER (season ORDER BY date DESC) AS ahead
    FROM expanded
    WINDOW season AS (PARTITION BY scenario, stock, year)
),

filled AS (
    SELECT
        *,
        coalesce(ratio(date - behind['date'], ahead['date'] - behind['date']), 0) AS along,
        behind['fish'] + (ahead['fish'] - behind['fish']) * along AS fish
    FROM flanked
    WHERE behind IS NOT NULL AND ahead IS NOT NULL
)

SELECT
    scenario,
    stock,
    year,
    date,  -- The day in the fishery.
    lag,  -- Days from the fishery to the counter.
    catch,  -- The day's catch.
    effort,  -- The day's effort.
    CASE WHEN NOT is_beyond_counts THEN own WHEN fish + catch IS NOT NULL THEN greatest(fish, catch) END
        AS abundance,  -- Fish in the fishery that day.
    CASE WHEN NOT is_beyond_counts THEN escapement WHEN fish + catch IS NOT NULL THEN greatest(fish - catch, 0) END
        AS escapement,  -- Those that it did not take.
    CASE WHEN NOT is_beyond_counts THEN 'counted' WHEN NOT is_anchor THEN 'interpolated' WHEN has_counts
        THEN 'catch rate'
        ELSE 'catchability' END AS method,
    has_counts,  -- True if the year has any counts.
    behind['date'] AS date_behind,  -- The nearest day, this one or before, whose abundance is not interpolated.
    ahead['date'] AS date_ahead  -- The same, this one or after.
FROM filled

--: @main escapement
--: @shows filled.fish, own, along, power_rate, given_scale, rule['catchability_from_stock'] AS lender
--:
--: abundance = escapement + catch
--:
--: escapement = counted if method = 'counted'
--:   counted <- observed_abundance.escapement
--: escapement = max(abundance - catch, 0)
--:   "The fish in the fishery that day, less those that it took."
--:   abundance <- fish
--:
--: fish = behind + (ahead - behind) * along if method = 'interpolated'
--:   "A closed day, on the straight line between the nearest days that have an abundance."
--:   behind <- daily_abundance.fish by stock, year, date=date_behind
--:   ahead <- daily_abundance.fish by stock, year, date=date_ahead
--:   effort <- effort if effort IS NOT NULL
--:   under least_effort
--: fish = catch + escapement if method = 'counted'
--: fish = catch * slope if method = 'catch rate'
--:   slope <- catch_rate.slope
--:   effort <- effort if effort IS NOT NULL
--: fish = catch / catch_rate
--:   catch_rate <- power_rate
--:   under least_effort
--:
--: power_rate = scale * effort ** (1 - sum(decline)) if given_scale IS NOT NULL
--:   "The share of the day's fish that this effort takes."
--:   scale <- assumption.catchability_scale; decline <- assumption.catchability_decline
--: power_rate = scale * effort ** (1 - decline)
--:   "The share of the day's fish that this effort takes."
--:   scale, decline <- catchability_trend.{role} by stock=lender, is_used=true
--:   under catchability_from_stock
--:
--: along
--:   "How far the day lies from the one behind to the one ahead."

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

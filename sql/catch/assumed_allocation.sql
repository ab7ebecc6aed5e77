-- Each stock's share of each mixed catch that assumptions give it a part in, and where the error in that share comes from.
-- Fixed shares and shares above counters are taken first. The rest is split by inriver run size, and is
-- unknown if any sharing stock's run is unknown or if the shares taken first exceed the whole.
-- Errors follow from the standard errors of the runs by the delta method, taking the runs as independent.
-- Method: Clark 2001, ADF&G Regional Information Report 3A01-08.
-- Key: scenario, fishery, species, year, stock
WITH sized AS (
    SELECT
        shared.*,
        CASE WHEN by_run_size THEN inriver.fish ELSE 0 END AS size,
        CASE WHEN by_run_size THEN inriver.se ELSE 0 END AS size_se
    FROM shared_catch AS shared
    LEFT JOIN inriver_run AS inriver USING (scenario, stock, year)
    WHERE is_mixed
),

pooled AS (
    SELECT
        *,
        1 - sum(coalesce(fixed_share, share_above)) OVER pool AS rest,
        CASE WHEN count(size) OVER pool = count(*) OVER pool THEN sum(size) OVER pool END AS pool_size,
        CASE WHEN count(size_se) OVER pool = count(*) OVER pool THEN sum(size_se * size_se) OVER pool END
            AS pool_variance,
        count(*) FILTER (WHERE by_run_size) OVER pool AS sharers
    FROM sized
    WINDOW pool AS (PARTITION BY scenario, fishery, species, year)
),

split AS (
    SELECT
        *,
        by_run_size AND sharers > 1 AS is_split,
        CASE WHEN is_split THEN ratio(size, pool_size) ELSE 1 END AS size_share,
        CASE
            -- Shares typed as 0.333 and 0.667 may overshoot a little.
            WHEN rest < -0.002 OR share_above > fixed_share THEN NULL
            WHEN by_run_size THEN share_above + greatest(rest, 0) * size_share
            ELSE fixed_share / (1 - least(rest, 0))
        END AS proportion
    FROM pooled
)

SELECT
    scenario,
    fishery,
    species,
    year,
    stock,
    fish AS fishery_fish,  -- The whole catch.
    se AS fishery_se,  -- Its standard error.
    proportion,  -- The stock's share of the whole catch.
    share_above,  -- Share of the whole catch taken from the stock above its counter.
    CASE WHEN is_split THEN ratio(rest * (1 - size_share) * size_se, pool_size) ELSE 0 END
        AS own_run_error,  -- Rise in the share when the stock's inriver run is one standard error higher.
    CASE WHEN is_split THEN ratio(rest * size_share * sqrt(abs(pool_variance - size_se * size_se)), pool_size)
        ELSE 0 END
        AS other_runs_error,  -- Standard error of the share that is due to the other stocks' runs.
    CASE WHEN by_run_size THEN 'run size' ELSE 'fixed share' END AS method
FROM split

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

--: @main proportion
--: @shows is_split, by_run_size, rest, fixed_share
--: rest <- /pool.rest by fishery, species, year
--:
--: fishery_fish = catch
--:   catch <- shared_catch.fish by fishery, species, year, stock, is_mixed=true
--:
--: proportion if proportion IS NULL AND (rest < -0.002 OR share_above > fixed_share)
--:   "Unknown: the shares that are assumed exceed the whole."
--:   from rest
--:   under share_above_counter by fishery
--: proportion = sum(above_counter) if by_run_size AND rest < 0 AND proportion IS NOT NULL
--:   "The fixed shares leave nothing to split by run size."
--:   above_counter <- assumption.share_above_counter by fishery
--:   from rest
--: proportion = sum(above_counter) + rest * own_run / all_runs if is_split
--:   "What no fixed share takes is split by the sizes of the inriver runs."
--:   above_counter <- assumption.share_above_counter by fishery; own_run <- inriver_run.fish
--:   all_runs <- /pool.pool_size by fishery, species, year
--:   under split_by_run_size by fishery; stock_share by fishery
--: proportion = sum(above_counter) + rest if by_run_size
--:   "No other stock shares this catch by run size."
--:   above_counter <- assumption.share_above_counter by fishery
--:   under split_by_run_size by fishery; stock_share by fishery
--: proportion = fixed_share / (1 - min(rest, 0)) if rest < 1e-9
--:   "The fixed shares take the whole catch, and are scaled down if they overshoot it."
--:   fixed_share <- shared_catch.fixed_share by fishery, species, year, stock, is_mixed=true
--: proportion = fixed_share
--:   fixed_share <- shared_catch.fixed_share by fishery, species, year, stock, is_mixed=true
--:
--: sized.size = inriver_run
--:   inriver_run <- inriver_run.fish
--:   under split_by_run_size by fishery; stock_share by fishery
--:
--: @pool is SELECT DISTINCT scenario, fishery, species, year, rest, pool_size FROM pooled
--: pool.rest = 1 - sum(fixed_share) - sum(above_counter)
--:   "The share of the catch that no fixed share takes."
--:   fixed_share <- shared_catch.fixed_share by fishery, species, year, is_mixed=true
--:       where that.fixed_share IS NOT NULL
--:   above_counter <- shared_catch.share_above by fishery, species, year, is_mixed=true
--:       where that.fixed_share IS NULL AND that.share_above > 0
--:
--: pool.pool_size = sum(run)
--:   "The inriver runs of the stocks that share the catch."
--:   run <- /sized.size by fishery, species, year, by_run_size=true

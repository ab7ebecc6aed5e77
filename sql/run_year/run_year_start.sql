-- The stocks and fisheries whose year is not the calendar's, with the day on which it starts.
-- That is the assumption run_year_starts; else, for a stock, the start that its winter season suggests; else, for a
-- fishery, the start that all the stocks which share its catch have. A run is named as run_year_named or its files say;
-- else for the year in which it starts, unless it is inferred and is of steelhead or has under 10% of its fish by New Year.
-- Key: stock, fishery
WITH subject AS (
    SELECT
        CASE WHEN kind = 'stock' THEN name END AS stock, CASE WHEN kind = 'fishery' THEN name END AS fishery,
        min(species) AS species
    FROM name_record
    WHERE kind <> 'scenario'
    GROUP BY kind, name
),

assumed AS (
    SELECT
        subject.*,
        arg_max(value, (is_own, load_id)) FILTER (WHERE name = 'run_year_starts') AS starts,
        arg_max(value, (is_own, load_id)) FILTER (WHERE name = 'run_year_named') AS named,
        bool_or(is_own AND name = 'run_year_starts') IS TRUE AS is_own
    FROM subject
    LEFT JOIN (
        SELECT *, coalesce(stock, fishery) IS NOT NULL AS is_own FROM assumption WHERE starts_with(name, 'run_year_')
    ) AS given ON NOT is_own OR given.stock = subject.stock OR given.fishery = subject.fishery
    GROUP BY subject.stock, subject.fishery, subject.species
),

own AS (
    SELECT
        assumed.stock,
        assumed.fishery,
        assumed.is_own,
        CASE WHEN assumed.starts IS NULL THEN 'inferred' ELSE 'assumed' END AS method,
        replace(coalesce(assumed.starts, CASE WHEN assumed.stock IS NOT NULL THEN winter.starts END), 'none', '01-01') AS day,
        day <> '01-01' AND coalesce(
            nullif(named, 'none') = 'end', is_named_for_end,
            method = 'inferred' AND (species IS NOT DISTINCT FROM 'steelhead' OR share_before < 0.1)
        ) AS ends
    FROM assumed
    LEFT JOIN winter_season AS winter ON winter.stock = assumed.stock OR winter.fishery = assumed.fishery
),

-- An early or late run follows the stock that was counted, and a fishery the stocks that share it.
follower AS (
    SELECT DISTINCT
        CASE WHEN fishery IS NULL THEN value END AS stock, fishery, stock AS followed
    FROM assumption
    WHERE name IN ('early_run', 'late_run', 'split_by_run_size', 'stock_share', 'share_above_counter')
        AND value NOT IN ('no', 'none')
    UNION
    SELECT NULL, fishery, stock FROM reported_stock_share
),

candidate AS (
    SELECT stock, fishery, day, ends, method, is_own, CASE WHEN is_own THEN 1 ELSE 3 END AS place FROM own
    WHERE day IS NOT NULL
    UNION ALL
    SELECT follower.stock, follower.fishery, min(day), bool_or(ends), 'follows its stocks', false, 2
    FROM follower
    INNER JOIN own ON own.stock = followed
    GROUP BY follower.stock, follower.fishery
    HAVING count(day) = count(*) AND count(DISTINCT ends) = 1
)

SELECT
    stock,
    fishery,
    day AS starts,  -- The first day of its year, as month-day.
    CASE WHEN ends THEN 'end' ELSE 'start' END AS named_for,  -- Whether a run takes the year of its start or of its end.
    method,  -- assumed, inferred, or follows its stocks.
    is_own,  -- True if an assumption names it.
    {'day': day, 'ends': ends} AS start  -- The same, for the macro run_year.
FROM candidate
QUALIFY row_number() OVER (PARTITION BY stock, fishery ORDER BY place) = 1

--: starts if method = 'assumed'
--:   "The day on which the run year starts."
--:   assumption <- assumption.run_year_starts by scenario='base', year=any, fishery
--:   under run_year_named by scenario='base', year=any, fishery
--: starts
--:   "The day on which the run year starts. It is worked out from the dates: set run_year_starts to choose it."
--:   under run_year_named by scenario='base', year=any, fishery

-- Each stock's net fish upstream by site and day, with early and late runs as stocks of their own.
-- The stock that was counted keeps its whole passage too, so never add it to its own runs. The split is taken as exact.
-- Days that are estimated from the catch have the site "from catch".
-- Key: scenario, stock, site, year, date
WITH passage AS (
    SELECT * FROM site_passage
    UNION ALL BY NAME
    SELECT
        scenario, stock, 'from catch' AS site, year, date, fish, variance AS gap_variance, false AS is_missed,
        true AS is_estimated, false AS is_tower, true AS is_from_catch
    FROM passage_from_catch
),

part AS (
    SELECT *, stock AS run_stock, 1.0::DOUBLE AS share FROM passage
    UNION ALL
    SELECT passage.*, run_stock, proportion FROM passage INNER JOIN run_split USING (scenario, stock, year, date)
)

SELECT
    scenario,
    run_stock AS stock,
    site,
    year,
    date,
    period,
    CASE WHEN share = 0 THEN 0 ELSE fish * share END AS fish,
    variance * share * share AS variance,  -- Variance of a counted day's figure.
    CASE WHEN share = 0 THEN 0 ELSE gap_variance * share * share END
        AS gap_variance,  -- The day's part of the variance of filling its gap.
    is_missed AND share IS DISTINCT FROM 0 AS is_missed,  -- True if the day has no whole count.
    is_estimated,  -- True if the source estimated the day's figure.
    is_tower,  -- True if it rests on a tower's periods.
    is_from_catch IS TRUE AS is_from_catch,  -- True if it is estimated from the catch.
    nullif(part.stock, run_stock) AS split_from,  -- For an early or late run, the stock that was counted.
    is_tail IS TRUE AS is_tail  -- True for a day before the first count or after the last, from the run curve.
FROM part

--: @shows share, part.stock AS counted_stock
--: run_share <- run_split.proportion by stock=split_from, year, date, run_stock=stock
--: fish = run_share if share = 0
--: fish = passed * prod(run_share)
--:   passed <- site_passage.fish by stock=counted_stock, site, year, date if NOT is_from_catch
--:   passed <- passage_from_catch.fish by stock=counted_stock, year, date if is_from_catch

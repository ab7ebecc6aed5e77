-- The stratum of each day or period of a stratified escapement or catch, and the fish that the stratum stands for.
-- Thin strata are pooled in order of time: each joins the next until together they hold enough aged fish,
-- and a thin remainder at the end joins the one before. So unsampled time takes the ages that follow it.
-- If any passage or catch is unknown, or a row lacks the date or period it needs, the season is one stratum of unknown size.
-- Key: scenario, stock, fishery, species, year, date, period
WITH sampled AS (
    SELECT
        scenario, stock, fishery, species, year, date, period, strata, stratum_starts, least_aged,
        coalesce(sum(fish) FILTER (WHERE age IS NOT NULL), 0) AS aged
    FROM stratified_sample
    GROUP BY ALL
),

unit AS (
    SELECT DISTINCT scenario, stock, fishery, species, year, strata, stratum_starts, least_aged FROM sampled
),

moment AS (
    SELECT *, 0.0::DOUBLE AS fish FROM sampled
    UNION ALL BY NAME
    SELECT unit.*, passage.date, passage.period, 0 AS aged, passage.fish
    FROM unit
    INNER JOIN daily_passage AS passage USING (scenario, stock, year)
    WHERE unit.fishery IS NULL
    UNION ALL BY NAME
    SELECT unit.*, catch.date, catch.period, 0 AS aged, catch.fish
    FROM unit
    INNER JOIN counted_catch AS catch USING (fishery, year)
    WHERE coalesce(catch.stock = unit.stock, true) AND coalesce(catch.species = unit.species, true)
),

labelled AS (
    SELECT
        *,
        dense_rank() OVER (ORDER BY scenario, stock, fishery, species, year) AS unit_id,
        CASE strata
            WHEN 'season' THEN ''
            WHEN 'period' THEN period
            WHEN 'week' THEN (date - dayofweek(date)::INTEGER)::VARCHAR
            WHEN 'given days' THEN len(list_filter(string_split(stratum_starts, chr(10)),
                lambda day: day_in_season(day, date) <= date))::VARCHAR
            -- A day belongs to the quarter of the run in which its middle fish passed.
            WHEN 'quarter of the run' THEN CASE WHEN date IS NOT NULL THEN least(greatest(floor(4 * ratio(
                sum(fish) OVER (season ORDER BY date) - sum(fish) OVER (PARTITION BY scenario, stock, fishery, species,
                    year, date) / 2,
                sum(fish) OVER season
            )), 0), 3)::VARCHAR END
        END AS label
    FROM moment
    WINDOW season AS (PARTITION BY scenario, stock, fishery, species, year)
),

slice AS (
    SELECT
        unit_id,
        label,
        any_value(struct_pack(scenario, stock, fishery, species, year, strata)) AS unit,
        any_value(least_aged) AS least_aged,
        list(DISTINCT struct_pack(date, period)) AS moments,
        sum(aged) AS aged,
        strict_sum(fish) AS fish,
        row_number() OVER (PARTITION BY unit_id ORDER BY min(date), try_cast(label AS DOUBLE), label) AS place
    FROM labelled
    GROUP BY unit_id, label
),

-- The running list holds the aged fish not yet in a stratum, then the place at which each stratum closes.
pooled AS (
    SELECT
        *,
        bool_and(label IS NOT NULL AND fish IS NOT NULL) OVER season AND sum(fish) OVER season > 0 AS is_weighted,
        list_reduce(
            list_prepend([0.0::DOUBLE], list_sort(list([place, aged]) OVER season)),
            lambda so_far, next: CASE
                WHEN so_far[1] + next[2] >= greatest(least_aged, 2) THEN [0] || so_far[2:] || [next[1]]
                ELSE [so_far[1] + next[2]] || so_far[2:]
            END
        )[2:-2] AS closings,
        CASE WHEN is_weighted THEN 1 + len(list_filter(closings, lambda closing: closing < place)) ELSE 1 END AS stratum
    FROM slice
    WINDOW season AS (PARTITION BY unit_id)
),

sized AS (
    SELECT *, CASE WHEN is_weighted THEN greatest(sum(fish) OVER (PARTITION BY unit_id, stratum), 0) END AS stratum_fish
    FROM pooled
)

SELECT
    unit.scenario AS scenario,
    unit.stock AS stock,
    unit.fishery AS fishery,
    unit.species AS species,  -- Species of a mixed catch; a stock has its own.
    unit.year AS year,
    unnest(moments).date AS date,
    unnest(moments).period AS period,
    stratum,  -- Number of the stratum, after pooling.
    stratum_fish,  -- Passage or catch in the whole stratum; empty if the samples cannot be weighted.
    CASE WHEN is_weighted THEN 'stratified by ' || unit.strata ELSE 'pooled samples' END AS method
FROM sized

--: stratum_fish = whole
--:   whole <- /stratum.stratum_fish by stock, fishery, species, year, stratum
--:
--: @stratum is SELECT unit.*, stratum, stratum_fish, flatten(list(moments)) AS moments FROM sized
--:       GROUP BY unit, stratum, stratum_fish
--: @stratum key stock, fishery, species, year, stratum
--: stratum.stratum_fish = max(sum(passage) + sum(catch), 0)
--:   "The fish that the stratum's samples stand for."
--:   passage <- daily_passage.fish by stock, year
--:       where list_contains(this.moments, {'date': that.date, 'period': that.period}) if fishery IS NULL
--:   catch <- counted_catch.fish by fishery, year where coalesce(that.stock = this.stock, true)
--:       AND coalesce(that.species = this.species, true)
--:       AND list_contains(this.moments, {'date': that.date, 'period': that.period})

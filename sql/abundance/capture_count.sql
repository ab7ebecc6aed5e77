-- The cells of each stratified experiment. A cell with no stratum of recovery holds marks that were never seen again;
-- one with none of release, unmarked fish. A day's stratum is its week. A tag counts once, at its first recapture;
-- its leading zeros, which spreadsheets drop, do not tell it apart.
-- Key: stock, year, stage, marked_in, caught_in, problem
WITH placed AS (
    SELECT
        *,
        coalesce(marked_in, week_of(marked_on, year)::VARCHAR) AS released,
        coalesce(caught_in, week_of(caught_on, year)::VARCHAR) AS recovered
    FROM capture_history
),

history AS (
    SELECT stock, year, stage, released, recovered, fish, NULL AS tag, NULL AS problem, position, line FROM placed WHERE tag IS NULL
    UNION ALL
    SELECT
        stock, year, stage, min(released),
        first(recovered ORDER BY caught_on, period_order(recovered), recovered) FILTER (WHERE recovered IS NOT NULL), 1, min(tag),
        CASE count(DISTINCT (name_key(released), marked_on)) FILTER (WHERE released IS NOT NULL)
            WHEN 0 THEN 'The tag ' || min(tag) || ' was recaptured, but has no release.'
            WHEN 1 THEN NULL
            ELSE 'The tag ' || min(tag) || ' has more than one release.'
        END,
        NULL, min(line)
    FROM placed
    WHERE tag IS NOT NULL
    GROUP BY stock, year, stage, ltrim(name_key(tag), '0')
)

SELECT
    stock,
    year,
    stage,
    min(min(released)) OVER (PARTITION BY stock, year, stage, name_key(released)) AS marked_in,
    min(min(recovered)) OVER (PARTITION BY stock, year, stage, name_key(recovered)) AS caught_in,
    strict_sum(fish) AS fish,
    problem,  -- Why a tag cannot be placed.
    min(position) AS position,  -- The place of its column in a matrix.
    min(line) AS first_line,  -- Its first line in its source.
    min(tag) FILTER (WHERE problem IS NOT NULL) AS unplaced_tag  -- The tag that has the problem.
FROM history
GROUP BY stock, year, stage, name_key(released), name_key(recovered), problem

--: fish
--:   "From the rows of that experiment."
--:   history <- capture_history.fish by stock, year, stage

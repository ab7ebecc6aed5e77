-- Each year's spawners against the goal of each kind that applies to it.
-- Where two goals of one kind cover a year, the one that began later applies; then the later load.
-- Key: scenario, stock, kind, year
SELECT
    escapement.scenario,
    escapement.stock,
    goal.kind,  -- The goal's name or type.
    escapement.year,
    escapement.spawners,
    goal.lower,  -- Lower bound, in spawners.
    goal.upper,  -- Upper bound, in spawners.
    goal_status(escapement.spawners, goal.lower, goal.upper) AS status,  -- below, within or above.
    escapement.is_filled
FROM escapement AS escapement
INNER JOIN goal
    ON
        goal.stock = escapement.stock
        AND escapement.year BETWEEN coalesce(goal.first_year, escapement.year)
            AND coalesce(goal.last_year, escapement.year)
QUALIFY row_number() OVER (
    PARTITION BY escapement.scenario, escapement.stock, goal.kind, escapement.year
    ORDER BY goal.first_year DESC NULLS LAST, goal.load_id DESC
) = 1

--: @main status
--: @shows goal.load_id, goal.sheet, goal.line
--: lower, upper = {column}
--:   {column} <- goal.{column} by source, stock, kind
--: status
--:   "The spawners against the goal. Its bounds count as within."
--:   from spawners, lower, upper

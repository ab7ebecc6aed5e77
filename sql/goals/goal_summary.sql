-- How many years were below, within and above each goal.
-- Key: scenario, stock, kind, lower, upper
SELECT
    scenario,
    stock,
    kind,  -- The goal's name or type.
    lower,  -- Lower bound, in spawners.
    upper,  -- Upper bound, in spawners.
    min(year) AS first_year,  -- First year compared.
    max(year) AS last_year,  -- Last year compared.
    count(*) FILTER (WHERE status = 'below') AS years_below,  -- Years under the lower bound.
    count(*) FILTER (WHERE status = 'within') AS years_within,  -- Years inside the range.
    count(*) FILTER (WHERE status = 'above') AS years_above  -- Years over the upper bound.
FROM goal_history
GROUP BY scenario, stock, kind, lower, upper

-- Each standard's mean of each character, and the one-way F test of the differences between stocks.
-- Where fish are weighted, a standard counts as its effective size: (sum of weights)^2 / sum of squared weights.
-- Key: scenario, species, year, age, character, stock
WITH by_stock AS (
    SELECT
        scenario, species, model_year AS year, age, character, stock,
        count(*) AS fish,
        power(sum(weight), 2) / sum(weight * weight) AS size,
        sum(weight * value) / sum(weight) AS mean,
        CASE WHEN min(value) = max(value) THEN 0 ELSE size * abs(sum(weight * value * value) / sum(weight) - mean *
            mean) END
            AS squares
    FROM scale_fish
    INNER JOIN fish_character USING (scenario, fish_key)
    WHERE stock IS NOT NULL AND weight > 0
    GROUP BY scenario, species, model_year, age, character, stock
),

centred AS (
    SELECT *, mean - sum(size * mean) OVER compared / sum(size) OVER compared AS apart
    FROM by_stock
    WINDOW compared AS (PARTITION BY scenario, species, year, age, character)
),

tested AS (
    SELECT
        *,
        count(*) OVER compared - 1 AS df,
        sum(size - 1) OVER compared AS error_df,
        ratio(ratio(sum(size * apart * apart) OVER compared, df), ratio(sum(squares) OVER compared, error_df)) AS f
    FROM centred
    WINDOW compared AS (PARTITION BY scenario, species, year, age, character)
)

SELECT
    scenario,
    species,
    year,  -- The year; empty if years are taken together.
    age,  -- The age; empty if unknown, or if ages are taken together.
    character,
    kind.number,  -- Its number, if it is one of character_kind.
    stock,
    fish,  -- Fish measured.
    mean,  -- Their mean.
    sqrt(ratio(squares, size * abs(size - 1))) AS se,  -- Its standard error.
    f,  -- The F statistic.
    f_p_value(f, df, error_df) AS p_value
FROM tested
LEFT JOIN character_kind AS kind USING (character)

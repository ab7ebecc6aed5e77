-- Each year's return at each European age, ocean age and total age. A group is unknown if any of its ages is,
-- other than one that has so far made up under 1% of the run. An age that a year's samples lack is zero.
-- A year with no fish at any age is taken to be unmonitored, and is left out.
-- Key: scenario, stock, year, age_group
WITH returned AS (
    SELECT scenario, stock, year, age, total_age, fish, method, is_filled FROM return_by_age
    WHERE age IS NOT NULL
),

cell AS (
    SELECT
        scenario, stock, year, age, total_age,
        coalesce(returned.fish, CASE WHEN is_rebuilt AND returned.method IS NULL THEN 0 END) AS known,
        returned.is_filled,
        avg(known) OVER (PARTITION BY scenario, stock, age ORDER BY year) AS usual,
        -- A year that is aged in one notation says nothing of the ages of the other.
        contains(age, '.') AS is_european
    FROM (
        SELECT
            scenario, stock, year, bool_and(method <> 'reported' AND fish IS NOT NULL) AS is_rebuilt,
            list(DISTINCT contains(age, '.')) AS notations
        FROM returned
        GROUP BY ALL
        HAVING sum(fish) > 0
    ) AS years
    INNER JOIN (SELECT DISTINCT scenario, stock, age, total_age FROM returned) AS ages USING (scenario, stock)
    LEFT JOIN returned USING (scenario, stock, year, age, total_age)
    WHERE list_contains(notations, contains(age, '.'))
),

judged AS (
    SELECT
        *,
        usual < 0.01 * sum(usual) OVER whole AS is_slight,
        bool_and(is_european) OVER whole AS has_ocean_ages
    FROM cell
    WINDOW whole AS (PARTITION BY scenario, stock, year)
),

grouped AS (
    SELECT
        *,
        unnest([
            CASE WHEN has_ocean_ages THEN age END,
            CASE WHEN has_ocean_ages THEN 'ocean_' || split_part(age, '.', 2) END,
            'age_' || total_age
        ]) AS age_group
    FROM judged
)

SELECT
    scenario,
    stock,
    year,
    age_group,  -- Such as 1.3, ocean_3 or age_5.
    CASE WHEN bool_and(known IS NOT NULL OR is_slight IS TRUE) THEN sum(known) END AS fish,
    bool_or(is_filled IS TRUE) AS is_filled
FROM grouped
WHERE age_group IS NOT NULL
GROUP BY scenario, stock, year, age_group

/*
description = """NPAFC catch statistics. Each country and catch type is a fishery. Weights and totals of all species
are set aside. Each year uses the finest areas that add up to the country's figure, so no fish is counted twice;
a catch given as "<0.5" is unknown."""
required = ["country", "state", "area", "species", "catch_type", "data_type"]
signature = [["Reporting Area", "Catch Type", "Data Type"]]
keeps_totals = true

[columns]
country = { means = "The country." }
state = { aliases = ["Whole Country/Province/State"], means = "The province or state." }
area = { aliases = ["Reporting Area"] }
species = { more_codes = { total = [] } }
catch_type = { means = "Commercial, Sport or Subsistence." }

[columns.data_type]
type = "code"
means = "Thousands of fish, or weight."
codes = { thousands = ["Number (000's)"], weight = ["Round wt (MT)"] }

[wide]
headings = "year"
may_be_under_limit = true
*/
-- Set aside:
SELECT line, CASE WHEN data_type = 'weight' THEN 'weight-row' ELSE 'all-species-row' END AS code
FROM source
WHERE data_type = 'weight' OR species = 'total';

-- Explain:
SELECT line, 'covered-row' AS code FROM cell WHERE written <> '';

-- Into: catch
WITH figure AS (
    SELECT
        source.*,
        heading_number AS year,
        round(value * 1000, 6) AS fish,
        CASE WHEN value IS NULL THEN written || ' thousand' END AS note,
        area = 'Whole country' AS is_country,
        area = 'Whole state' AS is_state,
        area IN ('WOC', 'WOCI') AS is_group_of_states,
        area IN ('Coastal Russia', 'Inshore') AS is_coast
    FROM source
    INNER JOIN cell USING (line)
    WHERE value IS NOT NULL OR starts_with(written, '<')
),

-- Three ways to split a country's catch, from the finest: by area, by state or coast, and not at all.
split AS (
    SELECT *, 1 AS way FROM figure
    WHERE NOT (is_country OR is_group_of_states OR is_coast)
    QUALIFY NOT is_state OR count(*) OVER (PARTITION BY country, state, species, catch_type, year) = 1
    UNION ALL
    SELECT *, 2 FROM figure WHERE is_state OR is_coast OR area IN ('High Seas', 'Offshore', 'Foreign Fleet')
    UNION ALL
    SELECT *, 3 FROM figure WHERE is_country
),

judged AS (
    SELECT
        *,
        max(fish) FILTER (WHERE way = 3) OVER whole AS printed,
        count(fish) OVER parts = count(*) OVER parts AND abs(sum(fish) OVER parts - printed) <= 0.5 AS adds_up,
        bool_or(way = 3) OVER whole AS has_whole
    FROM split
    WINDOW whole AS (PARTITION BY country, species, catch_type, year), parts AS (PARTITION BY country, species,
        catch_type, year, way)
)

SELECT
    line,
    country || ' ' || lower(catch_type) AS fishery,
    species,
    year,
    CASE
        WHEN is_state THEN state
        WHEN NOT is_country THEN concat_ws(': ', nullif(nullif(state, 'Whole country'), area), area)
    END AS area,
    fish,
    note
FROM judged
QUALIFY way = min(way) FILTER (WHERE adds_up OR way = 3 OR NOT has_whole) OVER (PARTITION BY country, species,
    catch_type, year)

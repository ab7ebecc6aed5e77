-- The assumptions of the given names that are in force, by scenario, stock and year.
-- Where rows overlap, the first of these settles it: the scenario's own row before base's; a named stock
-- before every stock; the shorter span of years; the later first year; the later load.
-- Rows that tie on all of these are in force together. A value of "none" comes out empty.
-- An assumption about every stock also gives a row with no stock, which serves mixed catches.
CREATE MACRO assumed(names) AS TABLE
WITH spanned AS (
    SELECT
        *,
        coalesce(first_year, 1850) AS from_year,
        coalesce(last_year, 2149) AS to_year
    FROM assumption
    WHERE list_contains(names, name)
),

subject AS (
    SELECT name AS stock FROM name_record WHERE kind = 'stock'
    UNION
    SELECT NULL
),

yearly AS (
    SELECT
        scenario.scenario,
        subject.stock,
        unnest(generate_series(spanned.from_year, spanned.to_year))::INTEGER AS year,
        spanned.name,
        spanned.fishery,
        spanned.item,
        nullif(spanned.value, 'none') AS value,
        spanned.first_year IS NOT NULL AND spanned.last_year IS NOT NULL AS is_bounded,
        spanned.scenario <> 'base' AS is_own,
        spanned.stock IS NOT NULL AS is_named,
        spanned.from_year,
        spanned.to_year,
        spanned.load_id,
        spanned.sheet,
        spanned.line
    FROM spanned
    INNER JOIN scenario ON spanned.scenario IN ('base', scenario.scenario)
    INNER JOIN subject ON spanned.stock IS NULL OR spanned.stock = subject.stock
)

SELECT scenario, stock, year, name, fishery, item, value, is_bounded, load_id, sheet, line
FROM yearly
QUALIFY rank() OVER (
    PARTITION BY scenario, stock, year, name, fishery, item
    ORDER BY is_own DESC, is_named DESC, to_year - from_year, from_year DESC, load_id DESC
) = 1

-- Checksums of what `compose scales` and `compose readers` start from.
-- Standards of all years serve each year that has mixed samples, or else their last.
-- Key: scenario, analysis, species, year, item
WITH fish AS (
    SELECT
        scenario, species, model_year,
        max(year) AS last_year,
        concat_ws(', ', 'measurements of ' || coalesce(stock, fishery), 'age ' || age) AS item,
        bool_or(stock IS NULL) AS is_mixed,
        sum(checksum + round(weight * 1e6)) % 1000003 AS value
    FROM scale_fish
    GROUP BY scenario, species, model_year, item
),

served AS (
    SELECT scenario, species, coalesce(list(DISTINCT model_year) FILTER (WHERE is_mixed), [max(last_year)]) AS years
    FROM fish
    GROUP BY scenario, species
),

figure AS (
    SELECT
        fish.scenario, fish.species, unnest(CASE WHEN model_year IS NULL THEN years ELSE [model_year] END) AS year,
        item, value
    FROM fish
    INNER JOIN served ON served.scenario = fish.scenario AND served.species IS NOT DISTINCT FROM fish.species
    UNION ALL
    SELECT
        scenario.scenario, species, year, 'classified counts of ' || fishery,
        md5_number_lower(concat_ws('|', period, age, model, stock, classified)) % 1000003
    FROM given_count
    CROSS JOIN scenario
    UNION ALL
    SELECT
        scenario.scenario, species, year, 'classification matrices',
        md5_number_lower(concat_ws('|', age, model, stock, classified_as, round(proportion, 9), sample_size)) % 1000003
    FROM given_classification
    SEMI JOIN given_count USING (year)
    CROSS JOIN scenario
)

SELECT
    scenario,
    'compose scales' AS analysis,  -- The command.
    species,
    year,
    item,  -- What the checksum covers.
    (sum(value) % 1000003)::DOUBLE AS value  -- The checksum.
FROM figure
GROUP BY scenario, species, year, item
UNION ALL
SELECT scenario, 'compose readers', species, year, 'readings of ' || stock, (sum(checksum) % 1000003)::DOUBLE
FROM compared_reading
GROUP BY scenario, species, year, stock

-- The characters of the fish that are in use. A fish that several readers measured takes their mean.
-- Key: scenario, fish_key, character
SELECT
    scenario,
    fish_key,
    character,
    avg(value) AS value  -- The measurement.
FROM (SELECT scenario, fish_key, unnest(readers) AS used_reader FROM scale_fish) AS fish
INNER JOIN scale_character USING (fish_key)
WHERE reader IS NOT DISTINCT FROM used_reader
GROUP BY scenario, fish_key, character

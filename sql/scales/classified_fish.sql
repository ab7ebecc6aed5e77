-- Every fish of unknown origin, of any year, classified by each stored model of its species and age.
-- Choose a model by result_id and model_id. A reading that lacks one of the model's characters has no row.
-- Counts of these fish are biased: `compose scales --from-result` corrects them.
-- Key: result_id, model_id, fish_key, reader
WITH scored AS (
    SELECT
        model.result_id, model.model_id, reading.fish_key, reading.reader, function.stock,
        fishery, coalesce(reading.species, study.species) AS species, reading.year, period, reading.age, specimen,
        sum(coefficient * value) AS score
    FROM result_scale_model AS model
    INNER JOIN result_composition AS study USING (result_id)
    INNER JOIN result_scale_coefficient AS function USING (result_id, model_id)
    INNER JOIN scale_character AS own USING (character)
    INNER JOIN scale_reading AS reading ON reading.fish_key = own.fish_key AND reading.reader IS NOT DISTINCT
    FROM own.reader
    WHERE
        reading.stock IS NULL AND coalesce(reading.species = study.species, true)
        AND (model.age IS NULL OR model.age = reading.age)
    GROUP BY ALL
    HAVING count(*) = any_value(len(model.characters))
),

shifted AS (
    SELECT
        scored.*,
        score + coefficient - max(score + coefficient) OVER (PARTITION BY result_id, model_id, fish_key,
            reader) AS behind
    FROM scored
    INNER JOIN result_scale_coefficient USING (result_id, model_id, stock)
    WHERE character IS NULL
)

SELECT
    result_id,
    model_id,
    fishery,
    species,
    year,
    period,
    age,
    specimen,
    reader,
    first(stock ORDER BY behind DESC, stock) AS classified_as,
    1 / sum(exp(behind)) AS probability,  -- The chance that this is right, were the stocks equally common.
    fish_key
FROM shifted
GROUP BY ALL

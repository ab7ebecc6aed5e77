-- The share that surveys see at a rating is a mean of pairs. Its error moves every survey that it expands, in any river.
-- Redraws: survey_timing.fish_present
-- Key: stock, rating
SELECT
    stock, rating, 'calibration pairs' AS source, concat_ws('|', 'share seen', stock, rating) AS error,
    ratio(stddev_samp(paired_share), avg(paired_share)) / sqrt(count(*)) AS cv,
    'share seen at rating ' || rating || ' on ' || stock AS subject, NULL AS year
FROM survey_expansion
WHERE paired_share IS NOT NULL AND rating IS NOT NULL
GROUP BY stock, rating

-- The share of the fish present that surveys see at each rating, from surveys paired with a counter.
-- The error of a pair is that of predicting its counter count from its survey count and the mean share.
-- Method: Clark 2001, ADF&G Regional Information Report 3A01-08.
-- Key: scenario, stock, rating
WITH pair AS (
    SELECT *, avg(paired_share) OVER (PARTITION BY scenario, stock, rating) AS mean_share
    FROM survey_expansion
    WHERE paired_share IS NOT NULL AND rating IS NOT NULL
)

SELECT
    scenario,
    stock,
    rating,
    count(*) AS pairs,  -- Surveys paired with a counter.
    any_value(mean_share) AS share_seen,
    stddev_samp(paired_share) / sqrt(count(*)) AS share_seen_se,  -- Standard error of the mean share.
    min(paired_share) AS least_share,  -- Lowest share seen in a pair.
    max(paired_share) AS greatest_share,  -- Highest share seen in a pair.
    avg(abs(ratio(paired_share, mean_share) - 1)) AS mean_absolute_error
FROM pair
GROUP BY scenario, stock, rating

--: share_seen = calibration
--:   calibration <- survey_expansion/calibration.share_seen by stock, rating

-- The sustained yield that each escapement is expected to give: the curve less its spawners.
-- Key: result_id, spawners
SELECT
    result_id,
    stock,
    spawners,
    recruits - spawners AS yield,
    lower - spawners AS lower,
    upper - spawners AS upper
FROM curve_band

-- The finite-population correction: the share of a stratum's fish that were not sampled; 1 if their number is unknown.
CREATE MACRO unsampled_share(sampled, whole) AS
CASE WHEN whole > sampled THEN 1 - sampled / whole WHEN whole IS NULL THEN 1 ELSE 0 END

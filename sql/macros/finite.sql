-- The number itself, or unknown in place of infinity and NaN.
CREATE MACRO finite(number) AS
CASE WHEN isfinite(number) THEN number END

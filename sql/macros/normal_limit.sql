-- A 90% normal limit of a figure that cannot be negative: side is -1 for the lower limit and 1 for the upper.
CREATE MACRO normal_limit(estimate, standard_error, side) AS
CASE WHEN estimate + standard_error IS NOT NULL THEN greatest(estimate + side * 1.6448536269514722 * standard_error,
    0) END

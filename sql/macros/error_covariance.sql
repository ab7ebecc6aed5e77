-- The covariance of two figures, from errors that have one entry for each source.
CREATE MACRO error_covariance(errors, other_errors) AS
(
    power(standard_error(merged_errors(errors || other_errors)), 2)
    - power(standard_error(errors), 2) - power(standard_error(other_errors), 2)
) / 2

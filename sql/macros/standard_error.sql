-- The standard error of a figure, from errors that have one entry for each source.
CREATE MACRO standard_error(errors) AS
CASE WHEN errors IS NOT NULL
    THEN sqrt(coalesce(list_sum(list_transform(errors, lambda error: error['size'] * error['size'])), 0))
END

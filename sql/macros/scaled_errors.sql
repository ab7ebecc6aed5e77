-- The errors of a figure that has been multiplied by an exact factor.
CREATE MACRO scaled_errors(errors, factor) AS
CASE WHEN factor IS NOT NULL
    THEN list_transform(errors, lambda error: {'source': error['source'], 'size': error['size'] * factor})
END

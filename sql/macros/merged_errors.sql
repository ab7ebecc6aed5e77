-- The same errors, with one entry for each source.
CREATE MACRO merged_errors(errors) AS
CASE WHEN errors IS NOT NULL THEN coalesce((
    SELECT list({'source': error_source, 'size': error_sum} ORDER BY error_source)
    FROM (
        SELECT error['source'] AS error_source, sum(error['size']) AS error_sum
        FROM (SELECT unnest(errors) AS error) AS listed
        GROUP BY error_source
    ) AS by_source
), []) END

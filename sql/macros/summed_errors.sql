-- The errors of a sum, from those of its parts; unknown if any part's are.
CREATE MACRO summed_errors(errors) AS
CASE WHEN count(errors) = count(*) THEN flatten(list(errors)) END

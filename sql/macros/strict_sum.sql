-- A sum that is unknown if any of its parts is unknown.
CREATE MACRO strict_sum(part) AS
CASE WHEN count(part) = count(*) THEN sum(part) END

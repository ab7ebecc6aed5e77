-- The run that a dated row belongs to, given a start from the view run_year_start.
-- A row keeps a year of its own that is not its date's, unless the runs are named the other way.
CREATE MACRO run_year(given_year, given_date, start) AS
CASE
    WHEN coalesce(start.day, '01-01') = '01-01' OR given_date IS NULL THEN given_year
    WHEN given_year - year(given_date) = 2 * start.ends::INTEGER - 1 THEN given_year
    ELSE (year(given_date) + start.ends::INTEGER - (strftime(given_date, '%m-%d') < start.day)::INTEGER)::INTEGER
END

-- 1 for a date after February in a leap year, and otherwise 0: what its day of the year exceeds a common year's by.
CREATE MACRO leap_day(given) AS
(month(given) > 2 AND dayofyear(make_date(year(given), 3, 1)) = 61)::INTEGER

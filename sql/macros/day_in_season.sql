-- The date of a month and day (07-15) that lies within half a year of a given date.
CREATE MACRO day_in_season(month_day, near) AS
try_cast(
    year(near) + round((dayofyear(near) - dayofyear(try_cast('2000-' || month_day AS DATE))) / 366)::INTEGER
    || '-' || replace(month_day, '02-29', '02-28') AS DATE
)

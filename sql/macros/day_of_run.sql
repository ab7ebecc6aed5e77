-- A month and day (07-15) as text that sorts in the order of a year which starts on another such day.
CREATE MACRO day_of_run(month_day, year_starts) AS
(month_day < coalesce(year_starts, '01-01'))::INTEGER || month_day

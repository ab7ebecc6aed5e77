-- The week of a run's year in which a day falls: 1 to 7 January is week 1, and the count goes on past the year's end.
CREATE MACRO week_of(on_day, of_year) AS
(floor((on_day - make_date(of_year, 1, 1)) / 7) + 1)::INTEGER

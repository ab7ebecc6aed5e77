-- A day of the year, written as 15-Jul, July 15, 07-15 or a whole date, in the form 07-15; unknown if it is none.
CREATE MACRO as_month_day(written) AS
strftime(
    coalesce(
        try_strptime('2000 ' || written, ['%Y %m-%d', '%Y %d-%b', '%Y %d %b', '%Y %d %B', '%Y %b %d', '%Y %B %d']),
        as_date(written)
    ),
    '%m-%d'
)

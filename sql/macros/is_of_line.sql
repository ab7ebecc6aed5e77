-- True if a year belongs to a line of pink salmon: odd, even or all.
CREATE MACRO is_of_line(its_year, its_line) AS
its_line IN ('all', ['even', 'odd'][1 + its_year % 2])

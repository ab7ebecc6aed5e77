-- True for a row that is of a whole year: it has no date, and no period or one such as "Season".
CREATE MACRO is_annual(its_period, its_date) AS
CASE WHEN its_date IS NULL THEN coalesce(regexp_matches(
    its_period, '(?i)^((grand|whole|entire|full) )?(all( \w+s)?|season(al)?|annual|year(ly)?|total|combined|overall)( total)?$'
), true) ELSE false END

-- The total age of a European age (1.3) or a total age (5).
CREATE MACRO total_age_of(age) AS
try_cast(split_part(age, '.', 1) AS INTEGER) + coalesce(try_cast(split_part(age, '.', 2) AS INTEGER) + 1, 0)

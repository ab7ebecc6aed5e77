-- What periods are sorted by: the first number in the label. Labels with none come first.
CREATE MACRO period_order(label) AS
coalesce(try_cast(regexp_extract(label, '\d+') AS DOUBLE), -1)

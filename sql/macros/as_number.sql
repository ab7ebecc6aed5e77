-- The number that an assumption's value stands for: 0.15, 15% or 3/20.
CREATE MACRO as_number(written) AS
CASE
    WHEN contains(written, '/')
        THEN ratio(try_cast(split_part(written, '/', 1) AS DOUBLE), try_cast(split_part(written, '/', 2) AS DOUBLE))
    WHEN ends_with(written, '%') THEN try_cast(rtrim(written, '% ') AS DOUBLE) / 100
    ELSE try_cast(written AS DOUBLE)
END

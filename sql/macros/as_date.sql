-- The date that a text stands for; unknown if it is none, or if its day and month could be in either order.
CREATE MACRO as_date(written) AS
CASE
    WHEN regexp_matches(written, '^[1-7]\d{4}$') THEN DATE '1899-12-30' + try_cast(written AS INTEGER)
    WHEN try_strptime(written, ['%m/%d/%Y', '%m.%d.%Y']) <> try_strptime(written, ['%d/%m/%Y', '%d.%m.%Y']) THEN NULL
    WHEN regexp_matches(written, '\d{4}') THEN try_strptime(written, [
        '%Y-%m-%d', '%Y/%m/%d', '%m/%d/%Y', '%m.%d.%Y', '%d/%m/%Y', '%d.%m.%Y',
        '%d-%b-%Y', '%d %b %Y', '%d %B %Y', '%b %d, %Y', '%B %d, %Y'
    ])::DATE
END

-- The number of an external tag, in capitals and without the leading zeros that a spreadsheet may have dropped.
CREATE MACRO tag_number(written) AS
regexp_replace(upper(written), '^0+(\d+)$', '\1')

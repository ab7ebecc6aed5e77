-- What two spellings of one name have in common: lower case, single spaces, composed accents.
CREATE MACRO name_key(spelling) AS
lower(trim(regexp_replace(nfc_normalize(spelling), '[\s\x{00A0}]+', ' ', 'g')))

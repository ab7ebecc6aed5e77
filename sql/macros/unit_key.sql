-- What two spellings of a conservation unit's id have in common: SEL_03_11 is SEL-03-11.
CREATE MACRO unit_key(spelling) AS
replace(name_key(spelling), '_', '-')

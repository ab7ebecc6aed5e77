-- What two spellings of a locus have in common. R writes a point for a dash.
CREATE MACRO locus_key(spelling) AS
regexp_replace(lower(spelling), '[^\pL\pN]+', '.', 'g')

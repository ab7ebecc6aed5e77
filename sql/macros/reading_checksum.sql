-- A number that changes when any measurement of a reading does.
CREATE MACRO reading_checksum(of_fish, of_reader, circuli, measured) AS
md5_number_lower(concat(of_fish, of_reader, circuli::VARCHAR, measured::VARCHAR)) % 1000003

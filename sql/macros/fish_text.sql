-- A number of fish as a message shows it: whole, with thousands commas.
CREATE MACRO fish_text(number) AS
format('{:,}', try_cast(round(number) AS BIGINT))

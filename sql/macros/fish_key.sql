-- What tells one measured fish from all others.
CREATE MACRO fish_key(of_stock, of_fishery, of_species, of_year, of_period, of_age, of_specimen) AS
concat(of_stock, '|', of_fishery, '|', of_species, '|', of_year, '|', of_period, '|', of_age, '|', of_specimen)

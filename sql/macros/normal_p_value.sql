-- The two-sided p-value of a normal deviate, to within 2e-7 (Abramowitz and Stegun 1964, formula 26.2.17).
CREATE MACRO normal_p_value(z) AS
2 * exp(-z * z / 2) / sqrt(2 * pi()) * list_sum(list_transform(
    [0.319381530, -0.356563782, 1.781477937, -1.821255978, 1.330274429],
    lambda weight, place: weight::DOUBLE / power(1 + 0.2316419 * abs(z), place)
))

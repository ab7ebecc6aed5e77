-- The regularised incomplete beta function, by its power series (Abramowitz and Stegun 1964, formula 26.5.4).
-- It converges quickly only where x is under (a + 1) / (a + b + 2).
CREATE MACRO beta_share(x, a, b) AS
CASE WHEN x <= 0 THEN 0 ELSE list_sum(list_transform(
    range(least(200 + 40 / (1 - x) + 10 * sqrt(b), 200000)::INTEGER),
    lambda term: exp(lgamma(a + b + term) - lgamma(a + 1 + term) - lgamma(b) + (a + term) * ln(x) + b * ln(1 - x))
)) END

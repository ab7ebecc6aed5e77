-- The p-value of a chi-square statistic with whole degrees of freedom (Abramowitz and Stegun 1964, 26.4.4 and 26.4.5).
CREATE MACRO chi_square_p_value(chi_square, df) AS
CASE WHEN chi_square = 0 AND df > 0 THEN 1 WHEN chi_square > 0 AND df > 0 THEN
    df % 2 * normal_p_value(sqrt(chi_square)) + coalesce(list_sum(list_transform(
        range((df // 2)::INTEGER),
        lambda term: exp((df / 2 - 1 - term) * ln(chi_square / 2) - chi_square / 2 - lgamma(df / 2 - term))
    )), 0)
END

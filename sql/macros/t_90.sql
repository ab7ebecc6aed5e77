-- Student's t for 90% limits, which is its 95th percentile, to within 4e-6. The degrees of freedom need not be whole.
-- It is a series in 1 / df. Five terms are Abramowitz and Stegun's (1964, 26.7.5), and five are fitted to the remainder.
CREATE MACRO t_90(df) AS
CASE WHEN df > 0.999999 THEN list_sum(list_transform(
    [
        1.644853627, 1.523769148, 1.420202983, 0.983001512, 0.433876455,
        0.2081981, 0.171093221, -0.20116518, 0.174806044, -0.044887655
    ],
    lambda weight, place: weight::DOUBLE / power(df, place - 1)
)) END

-- A quotient that is unknown, not infinite, when the divisor is zero.
CREATE MACRO ratio(dividend, divisor) AS
dividend / nullif(divisor, 0)

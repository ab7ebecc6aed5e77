-- The exploitation rate at maximum sustained yield on a Ricker curve; unknown unless ln(alpha) > 0.
-- It is the root of U - ln(1 - U) = ln(alpha). With x = -ln(1 - U) that reads 1 - exp(-x) + x = ln(alpha),
-- which Newton's method solves to full precision in eight steps from x = ln(alpha) / 2.
CREATE MACRO ricker_u_msy(ln_alpha) AS
CASE WHEN ln_alpha > 0 THEN
    1 - exp(-list_reduce(
        [ln_alpha / 2, 0, 0, 0, 0, 0, 0, 0, 0],
        lambda x, step: x - (1 - exp(-x) + x - ln_alpha) / (1 + exp(-x))
    ))
END

-- The stored draws of every bootstrap and posterior, each with its stock and its kind of curve.
-- Key: result_id, draw
SELECT
    result_id,
    result.stock,
    fit.curve,
    fit.level,
    drawn.draw,
    drawn.ln_alpha,
    drawn.beta,
    drawn.sigma,
    drawn.phi,
    drawn.s_msy,
    drawn.s_max,
    drawn.s_eq,
    drawn.s_gen,
    drawn.u_msy,
    drawn.msy
FROM result_draw AS drawn
INNER JOIN result_fit AS fit USING (result_id)
INNER JOIN result USING (result_id)

-- The recruits of some spawners on a curve: ricker or beverton-holt.
CREATE MACRO recruits_at(curve, ln_alpha, beta, spawners) AS
CASE curve
    WHEN 'ricker' THEN spawners * exp(least(ln_alpha - beta * spawners, 500))
    WHEN 'beverton-holt' THEN spawners * exp(ln_alpha) / (1 + beta * spawners)
END

-- A transformed logit limit of abundance, from fish marked, caught and recaptured (Sadinle 2009).
-- It is the fish that were handled, plus a limit on the log scale of those never seen; z is negative for the lower.
-- In the variance, those never seen count as half a fish at least. The upper limit would otherwise soar as they near none.
CREATE MACRO sadinle_limit(m, c, r, z) AS
m + c - r - 0.5 + (m - r + 0.5) * (c - r + 0.5) / (r + 0.5) * exp(z * sqrt(
    1 / (r + 0.5) + 1 / (m - r + 0.5) + 1 / (c - r + 0.5) + 1 / greatest((m - r + 0.5) * (c - r + 0.5) / (r + 0.5), 0.5)
))

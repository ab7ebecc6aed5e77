-- Chapman's estimate of abundance from fish marked, caught and recaptured, with Seber's variance.
CREATE MACRO chapman(m, c, r) AS
{
    'fish': (m + 1) * (c + 1) / (r + 1) - 1,
    'variance': (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) * (r + 1) * (r + 2))
}

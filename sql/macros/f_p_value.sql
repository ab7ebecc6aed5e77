-- The p-value of an F statistic. That of a two-sided t test is f_p_value(t * t, 1, df).
CREATE MACRO f_p_value(f, df1, df2) AS
CASE
    WHEN NOT (isfinite(f) AND f >= 0 AND df1 > 0 AND df2 > 0) THEN NULL
    WHEN df2 / (df2 + df1 * f) < (df2 + 2) / (df1 + df2 + 4) THEN beta_share(df2 / (df2 + df1 * f), df2 / 2, df1 / 2)
    WHEN f + df1 + df2 IS NOT NULL THEN 1 - beta_share(df1 * f / (df2 + df1 * f), df1 / 2, df2 / 2)
END

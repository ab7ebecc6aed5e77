-- The F statistic of a simpler model against a fuller one, from their residual sums of squares.
CREATE MACRO extra_squares_f(simpler, fuller, extra_df, fuller_df) AS
ratio(ratio(simpler - fuller, extra_df), ratio(fuller, fuller_df))

-- The fish on a date, by a row of the view run_curve.
CREATE MACRO curve_at(curve, on_date) AS
CASE WHEN curve.problem IS NULL THEN curve.peak_fish * exp(-power((on_date - curve.first_date - curve.peak) / curve.sd_days, 2) / 2) END

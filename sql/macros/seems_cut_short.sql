-- True if a season's first or last day has so many fish that the counts seem to miss part of the run:
-- over 3% of them, and a tenth of the peak.
CREATE MACRO seems_cut_short(day_fish, day_date) AS
sum(day_fish) > 100
AND greatest(arg_min(day_fish, day_date), arg_max(day_fish, day_date)) > greatest(0.03 * sum(day_fish),
    0.1 * max(day_fish))

-- The errors of a part's share of a whole, by the delta method.
CREATE MACRO share_errors(part, part_errors, whole, whole_errors) AS
scaled_errors(part_errors, ratio(1, whole)) || scaled_errors(whole_errors, ratio(-part, whole * whole))

-- The distances between the circuli of the zones whose names start so; unknown if there are none, or if any is unknown.
CREATE MACRO zone_steps(circuli, zone_start) AS
list_filter(
    [[part['distance'] FOR part IN circuli IF starts_with(part['zone'], zone_start)]],
    lambda steps: len(steps) > 0 AND len(steps) = list_count(steps)
)[1]

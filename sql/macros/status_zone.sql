-- A metric's own colour: red at or under its lower benchmark, and green over its upper.
CREATE MACRO status_zone(metric, lower_bound, upper_bound) AS
CASE WHEN metric <= lower_bound THEN 'red' WHEN metric > upper_bound THEN 'green' WHEN metric <= upper_bound THEN 'amber' END

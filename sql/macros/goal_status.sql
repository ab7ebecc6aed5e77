-- Whether spawners are below, within or above a goal. The bounds count as within; the upper may be empty.
CREATE MACRO goal_status(fish, lower_bound, upper_bound) AS
CASE
    WHEN fish IS NULL THEN NULL
    WHEN fish < lower_bound THEN 'below'
    WHEN fish > upper_bound THEN 'above'
    ELSE 'within'
END

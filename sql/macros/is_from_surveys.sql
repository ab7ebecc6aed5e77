-- Whether a method of escapement rests on stream surveys.
CREATE MACRO is_from_surveys(method) AS
method IN ('expanded surveys', 'area under the curve', 'expanded index', 'sum of peaks', 'peak count')

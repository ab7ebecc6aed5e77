-- The observations of a stock's reconstruction, and why any is left out.
-- Key: scenario, stock, series, year
WITH ruled AS (
    SELECT
        own.*,
        rule,
        harvest,
        upper_harvest,
        is_circular,
        own.series || coalesce(' (' || rule['series_method|' || lower(own.series)] || ')', '') AS split_series,
        CASE WHEN kind IN ('count', 'catch-rate') THEN as_number(rule['class_cv|' || class]) ELSE ratio(se, value) END AS cv
    FROM offered_series AS own
    INNER JOIN run_harvest USING (scenario, stock, year)
    LEFT JOIN yearly_rule USING (scenario, stock, year)
)

SELECT
    scenario,
    stock,
    split_series AS series,  -- Its name, with its method if series_method gives one.
    year,
    kind,  -- run, inriver, spawners, upriver, count or catch-rate.
    class,  -- The series that share its CV.
    value,  -- Fish, or a catch rate.
    cv,  -- Its own CV, or that assumed for its class; empty if that is to be estimated.
    harvest,  -- The year's catch and removals.
    upper_harvest,  -- Those above the counter.
    as_number(rule['unsurveyed_ratio|' || lower(split_series)]) AS unsurveyed_ratio,  -- The multiple of it that is added for an unsurveyed river.
    CASE
        WHEN list_has_any(string_split(rule['leave_out_series'], chr(10)), [lower(ruled.series), lower(split_series)]) THEN 'on request'
        WHEN NOT coalesce(isfinite(value), false) THEN 'blank'
        WHEN value <= 0 THEN 'zero'
        WHEN is_circular THEN 'harvest depends on the run'
        WHEN harvest IS NULL THEN 'harvest unknown'
        WHEN kind NOT IN ('count', 'catch-rate') AND coalesce(cv, 0) = 0 THEN 'no standard error'
    END AS left_out
FROM ruled

--: @shows ruled.series AS offered_as
--:
--: value = offered
--:   offered <- offered_series.value by stock, series=offered_as, year
--:   under series_method by item=lower(offered_as)
--:   under leave_out_series where that.value IN (lower(this.offered_as), lower(this.series))
--:   under unsurveyed_ratio by item=lower(series)
--:
--: cv if kind IN ('count', 'catch-rate')
--:   "That of its class, which is estimated unless it is assumed."
--:   under class_cv by item=class
--: cv = se / value
--:   se <- offered_series.se by stock, series=offered_as, year
--:
--: harvest, upper_harvest = taken

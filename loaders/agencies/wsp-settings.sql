/*
description = """The settings of each unit's rapid status, as DFO saves them. For a stock of your own, its name and
generation are enough; the others have [usual values](status.md#settings)."""
required = ["stock", "generation"]
optional = ["lower_benchmark", "upper_benchmark"]
signature = [[":generation", "!~^(year|yr|broodyear|date)$"]]
one_row_per = ["stock"]

[columns]
stock = { like = "unit" }
generation = { type = "whole", aliases = ["Avg_Gen", "generation length", "generation years"], means = "Years in a generation; 1 for a pink line." }
data_type = { type = "text", aliases = ["DataQualkIdx", "DataQualIdx"], means = "Abs_Abd, or Rel_Idx for an index." }
cyclic = { like = "yes_or_no", means = "Whether one line of years dominates." }
dominant_year = { type = "year", aliases = ["Cyc_Dom_Year"], means = "A year of the dominant line." }
uses_relative = { like = "yes_or_no", aliases = ["AbdMetric"] }
uses_absolute = { like = "yes_or_no", aliases = ["AbsAbdMetric"] }
uses_long_trend = { like = "yes_or_no", aliases = ["LongTrendMetric"] }
uses_change = { like = "yes_or_no", aliases = ["ShortTrendMetric"] }
smooths_long_trend = { like = "yes_or_no", aliases = ["AvgSmooth"] }
smooths_change = { like = "yes_or_no", aliases = ["TrendSmooth"] }
long_trend_years = { type = "whole", aliases = ["LongTrendMinYears"] }
change_generations = { type = "whole", aliases = ["TrendNumGen"] }
change_extra_years = { type = "whole", aliases = ["TrendExtraYears"] }
absolute_lower = { type = "fish", aliases = ["AbsAbd_LBM"] }
absolute_upper = { type = "fish", aliases = ["AbsAbd_UBM"] }
long_trend_lower = { type = "number", aliases = ["LongTrend_LBM"] }
long_trend_upper = { type = "number", aliases = ["LongTrend_UBM"] }
change_lower = { type = "number", may_be_negative = true, aliases = ["PercChange_LBM"] }
change_upper = { type = "number", may_be_negative = true, aliases = ["PercChange_UBM"] }
takes_logs = { like = "yes_or_no", aliases = ["TrendLog"], means = "It must be true." }
mean_type = { type = "text", aliases = ["AvgType"], means = "It must be geomean." }
excludes_recent = { like = "yes_or_no", aliases = ["AvgRecentExcl"], means = "It must be false." }
abundance_data = { type = "text", aliases = ["RelAbd_AvgData"], means = "Any but regular gets a warning." }
*/
-- Prepare:
SELECT source.* REPLACE (coalesce(known, min(stock) OVER (PARTITION BY unit_key(stock))) AS stock)
FROM source
LEFT JOIN (SELECT unit_key(name) AS own_key, min(name) AS known FROM main.name_record WHERE kind = 'stock' GROUP BY ALL)
    ON own_key = unit_key(stock);

-- Refuse:
SELECT line, fault.name, fault.value, fault.problem || ', for ' || stock AS problem, fault.remedy
FROM source, (
    VALUES
    (generation NOT BETWEEN 1 AND 12, 'generation', generation::VARCHAR, 'is no length of a generation', 'Give it in whole years.'),
    (lower_benchmark >= upper_benchmark OR lower_benchmark = 0, 'lower_benchmark', lower_benchmark::VARCHAR,
        'must be over zero and under RelAbd_UBM', 'Correct the benchmarks.'),
    ((lower_benchmark IS NULL) <> (upper_benchmark IS NULL),
        CASE WHEN lower_benchmark IS NULL THEN 'upper_benchmark' ELSE 'lower_benchmark' END,
        coalesce(lower_benchmark, upper_benchmark)::VARCHAR, 'is the only one of RelAbd_LBM and RelAbd_UBM', 'Give both, or neither.'),
    (cyclic = 'yes' AND dominant_year IS NULL, 'cyclic', 'TRUE', 'needs a Cyc_Dom_Year', 'Give a year of the dominant line.'),
    (cyclic = 'no' AND dominant_year IS NOT NULL, 'dominant_year', dominant_year::VARCHAR, 'is given though Cyclic is false',
        'Leave it blank, or make Cyclic true.'),
    (dominant_year IS NOT NULL AND lower_benchmark IS NOT NULL, 'lower_benchmark', lower_benchmark::VARCHAR,
        'is given though the unit is Cyclic', 'Leave RelAbd_LBM and RelAbd_UBM blank, and load its line''s as wsp-cycles.'),
    (dominant_year IS NOT NULL AND generation = 1, 'generation', '1', 'is that of a pink line, which cannot be Cyclic', 'Correct one of them.'),
    (coalesce(absolute_lower, 1000) >= coalesce(absolute_upper, 10000), 'absolute_lower', absolute_lower::VARCHAR,
        'is not under AbsAbd_UBM', 'Correct the benchmarks.'),
    (coalesce(long_trend_lower, 0.5) >= coalesce(long_trend_upper, 0.75) OR long_trend_lower > 5, 'long_trend_lower',
        long_trend_lower::VARCHAR, 'must be a ratio under LongTrend_UBM', 'Write them as 0.5 and 0.75.'),
    (coalesce(change_lower, -25) >= coalesce(change_upper, -15) OR change_lower <= -100, 'change_lower', change_lower::VARCHAR,
        'must be over -100 and under PercChange_UBM', 'Write them as -25 and -15.'),
    (uses_change IS DISTINCT FROM 'no' AND generation * change_generations + coalesce(change_extra_years, 0) < 3, 'change_generations',
        change_generations::VARCHAR, 'leaves under three years for percent change', 'Raise it or TrendExtraYears.'),
    (takes_logs = 'no', 'takes_logs', 'FALSE', 'asks for a trend that is not of logs', 'Only TRUE is worked out here.'),
    (lower(mean_type) <> 'geomean', 'mean_type', mean_type, 'is not the geometric mean', 'Only geomean is worked out here.'),
    (excludes_recent = 'yes', 'excludes_recent', 'TRUE', 'leaves the last generation out of the long-term mean',
        'Only FALSE is worked out here.')
) AS fault (applies, name, value, problem, remedy)
WHERE fault.applies;

-- Warn:
SELECT
    'AbsAbdMetric is on, though DataQualkIdx says that these are indices: ' || string_agg(stock, ', ' ORDER BY line)
    || '. Their absolute abundance is used as it stands.' AS warning
FROM source
WHERE lower(data_type) = 'rel_idx' AND uses_absolute = 'yes'
HAVING count(*) > 0
UNION ALL
SELECT 'RelAbd_AvgData is taken as regular, the mean of one generation, for ' || string_agg(stock, ', ' ORDER BY line) || '.'
FROM source
WHERE lower(abundance_data) <> 'regular' AND dominant_year IS NULL
HAVING count(*) > 0;

-- Into: status_setting
SELECT
    line, stock, generation, lower_benchmark, upper_benchmark, dominant_year, uses_relative = 'yes' AS uses_relative,
    coalesce(uses_absolute = 'yes', lower(data_type) <> 'rel_idx') AS uses_absolute,
    uses_long_trend = 'yes' AS uses_long_trend, uses_change = 'yes' AS uses_change,
    smooths_long_trend = 'yes' AS smooths_long_trend, smooths_change = 'yes' AS smooths_change,
    long_trend_years, change_generations, change_extra_years, absolute_lower, absolute_upper, long_trend_lower,
    long_trend_upper, change_lower, change_upper
FROM source

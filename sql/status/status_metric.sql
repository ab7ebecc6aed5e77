-- The Wild Salmon Policy's metrics of each unit in each year, from its series up to that year alone.
-- Every unit has rows from the first year of any, so that a late start shows as a lack of data.
-- In the long trend a zero counts as the least positive value of its series so far, over 2e. As that changes with the year,
-- a zero's log is kept as 0, and the share of zeros in a mean is multiplied by the log of their stand-in.
-- Key: scenario, stock, year
WITH grid AS (
    SELECT
        *, CASE WHEN line = 'all' THEN 1 ELSE 2 END AS step, generation * change_generations + change_extra_years AS change_years,
        unnest(generate_series(first_year, last_year))::INTEGER AS year
    FROM status_unit
    INNER JOIN (SELECT scenario, min(year) AS first_year FROM status_series GROUP BY scenario) AS earliest USING (scenario)
),

logged AS (
    SELECT
        *,
        CASE WHEN for_abundance > 0 THEN ln(for_abundance) WHEN for_abundance = 0 THEN 0 END AS abundance_log,
        CASE WHEN for_trend > 0 THEN ln(for_trend) WHEN for_trend = 0 THEN 0 END AS trend_log,
        (for_trend = 0)::INTEGER AS zeros,
        coalesce(generation, 1) - 1 AS earlier
    FROM grid
    LEFT JOIN status_series USING (scenario, stock, year)
    WHERE line IN ('all', ['even', 'odd'][year % 2 + 1])
),

smoothed AS (
    SELECT
        *,
        CASE WHEN count(for_abundance) OVER last_generation = generation
            THEN exp(avg(abundance_log) OVER last_generation) * (min(for_abundance) OVER last_generation > 0)::INTEGER
        END AS generation_mean,
        CASE WHEN count(for_trend) OVER last_generation = generation THEN max(zeros) OVER last_generation END AS smooth_zeros,
        (1 - smooth_zeros) * avg(trend_log) OVER last_generation AS smooth_log,
        CASE WHEN smooths_long_trend THEN smooth_log ELSE trend_log END AS long_log,
        CASE WHEN smooths_long_trend THEN smooth_zeros ELSE zeros END AS long_zeros,
        CASE
            WHEN smooths_change THEN CASE WHEN smooth_zeros = 0 THEN smooth_log END
            WHEN zeros = 0 THEN trend_log
        END AS change_log,
        max(for_abundance * CASE WHEN (year - dominant_year) % generation = 0 THEN 1 END) OVER last_generation AS dominant_spawners,
        bool_or(is_index) OVER last_generation IS TRUE AS has_index,
        bool_or(is_filled) OVER last_generation IS TRUE AS has_fill
    FROM logged
    WINDOW last_generation AS (PARTITION BY scenario, stock, line ORDER BY year ROWS BETWEEN earlier PRECEDING AND CURRENT ROW)
),

measured AS (
    SELECT
        *,
        count(long_log) OVER so_far AS trend_years,
        min(CASE WHEN long_zeros = 0 THEN long_log END) OVER so_far - ln(2) - 1 AS zero_log,
        CASE WHEN uses_long_trend AND trend_years >= long_trend_years AND count(long_log) OVER last_generation = generation
            THEN round(100 * exp(
                avg(long_log) OVER last_generation - avg(long_log) OVER so_far
                + zero_log * (avg(long_zeros) OVER last_generation - avg(long_zeros) OVER so_far)
            ) + 1e-9)
        END AS long_trend,
        long_trend IS NOT NULL AND max(long_zeros) OVER so_far > 0 AS has_zeros,
        CASE WHEN uses_change AND count(change_log) OVER of_change = change_years AND change_years > 2
            THEN regr_slope(change_log, year / step) OVER of_change
        END AS slope,
        var_pop(change_log) OVER of_change AS log_variance
    FROM (SELECT *, greatest(coalesce(change_years, 1) - 1, 0) AS change_earlier FROM smoothed) AS framed
    WINDOW
        so_far AS (PARTITION BY scenario, stock, line ORDER BY year ROWS UNBOUNDED PRECEDING),
        last_generation AS (PARTITION BY scenario, stock, line ORDER BY year ROWS BETWEEN earlier PRECEDING AND CURRENT ROW),
        of_change AS (PARTITION BY scenario, stock, line ORDER BY year ROWS BETWEEN change_earlier PRECEDING AND CURRENT ROW)
),

-- A million is a million, though the exp of its log may be a hair less.
rounded AS (
    SELECT
        *,
        CASE WHEN uses_absolute AND NOT has_index THEN round(generation_mean, 6) END AS absolute_abundance,
        CASE WHEN lower_benchmark IS NULL THEN NULL WHEN dominant_year IS NULL THEN round(generation_mean, 6) ELSE dominant_spawners END
            AS relative_abundance,
        round(100 * (exp(slope * (change_years - 1)) - 1), 9) AS percent_change,
        ln(1 + change_lower / 100) / nullif(change_years - 1, 0) - slope AS margin,
        greatest(12 * log_variance / (change_years * change_years - 1) - slope * slope, 1e-24) / (change_years - 2) AS slope_variance
    FROM measured
)

SELECT
    scenario,
    stock,
    year,
    line,  -- odd or even for pink salmon; else all.
    generation_mean,  -- Geometric mean of the last generation's spawners.
    absolute_abundance,  -- The same, where the figures are whole counts.
    relative_abundance,  -- The spawners that are set against the benchmarks.
    lower_benchmark,  -- Of relative abundance, in spawners.
    upper_benchmark,  -- Of relative abundance, in spawners.
    long_trend,  -- The last generation as a percentage of the long-term mean.
    percent_change,  -- Over the last generations.
    0.5 + sign(margin) * (1 - f_p_value(margin * margin / slope_variance, 1, change_years - 2)) / 2
        AS decline_chance,  -- The chance that percent change is at or under its lower benchmark.
    status_zone(absolute_abundance, absolute_lower, absolute_upper) AS absolute_zone,  -- red, amber or green, by this metric alone.
    status_zone(relative_abundance, lower_benchmark, upper_benchmark) AS relative_zone,  -- The same.
    status_zone(long_trend, round(100 * long_trend_lower, 6), round(100 * long_trend_upper, 6)) AS long_trend_zone,  -- The same.
    status_zone(percent_change, change_lower, change_upper) AS change_zone,  -- The same.
    trend_years,  -- The values that the long-term mean rests on.
    has_zeros,  -- True if a zero was replaced in the long trend.
    has_fill AS is_filled  -- True if a year of the last generation was filled.
FROM rounded

--: @shows step, generation, dominant_year, has_index, earlier, change_years, smooths_change
--:
--: generation_mean = prod(spawners) ** (1 / length(spawners)) if generation_mean IS NOT NULL
--:   "The geometric mean of the last generation."
--:   spawners <- status_series.for_abundance by stock where that.year BETWEEN this.year - this.earlier AND this.year
--:   generation <- status_unit.generation by stock, line
--: generation_mean
--:   "Unknown: a year of the last generation is missing, or its length is."
--:   spawners <- status_series.for_abundance by stock where that.year BETWEEN this.year - this.earlier AND this.year
--:   generation <- status_unit.generation by stock, line
--:
--: absolute_abundance
--:   "The mean of the last generation; but none for an index, or if it is switched off."
--:   mean <- generation_mean
--:
--: relative_abundance if dominant_year IS NOT NULL
--:   "The spawners of the latest dominant year, if their line has benchmarks."
--:   spawners <- status_series.for_abundance by stock where that.year BETWEEN this.year - this.earlier AND this.year
--:       AND (that.year - this.dominant_year) % this.generation = 0
--:   generation <- status_unit.generation by stock, line
--: relative_abundance
--:   "The mean of the last generation, if there are benchmarks to set it against."
--:   mean <- generation_mean
--:
--: lower_benchmark, upper_benchmark = benchmark
--:   benchmark <- status_unit.{column} by stock, line
--:
--: long_trend
--:   "The geometric mean of the last generation, as a whole percentage of that of all years so far. It needs enough
--:       years."
--:   spawners <- status_series.for_trend by stock
--:       where that.year <= this.year AND (this.year - that.year) % this.step = 0
--:   generation <- status_unit.generation by stock, line
--:
--: percent_change, decline_chance
--:   "From a line through the logs of the last generations. A gap or a zero among them leaves it unknown."
--:   spawners <- status_series.for_trend by stock where (this.year - that.year) % this.step = 0
--:       AND this.year - that.year BETWEEN 0 AND (this.change_years - 1 + this.earlier * this.smooths_change::INTEGER)
--:       * this.step
--:   generation <- status_unit.generation by stock, line; limit <- status_setting.change_lower

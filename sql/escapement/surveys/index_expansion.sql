-- Each year's sum of peak counts divided by the fraction of the run that it stands for.
-- The fraction is given by an assumption, or is the mean of index over full estimate in the years that have
-- both, on the stock that calibrate_index_on names. Its CV is then that of one more year, not of the mean.
-- Key: scenario, stock, year
WITH paired AS (
    SELECT
        counts.*,
        ratio(counts.sum_of_peaks, best.fish) AS observed_fraction,
        best.method = 'reported spawners' AS is_net
    FROM survey_index AS counts
    LEFT JOIN full_estimate AS best
        ON best.scenario = counts.scenario AND best.stock = counts.stock AND best.year = counts.year AND best.fish > 0
    LEFT JOIN assumption_kind AS kind ON kind.name = 'escapement_method'
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = counts.scenario AND rules.stock = counts.stock AND rules.year = counts.year
    QUALIFY row_number() OVER (
        PARTITION BY counts.scenario, counts.stock, counts.year
        ORDER BY best.method IS DISTINCT FROM rules.rule['escapement_method'], list_position(kind.choices, best.method)
    ) = 1
),

calibration AS (
    SELECT
        scenario,
        stock,
        count(*) AS years,
        avg(observed_fraction) AS fraction,
        nullif(ratio(stddev_samp(observed_fraction), avg(observed_fraction)), 0) * sqrt(1 + 1 / count(*)) AS cv,
        bool_and(is_net) AS is_net
    FROM paired
    WHERE observed_fraction IS NOT NULL
    GROUP BY scenario, stock
),

with_fraction AS (
    SELECT
        paired.* EXCLUDE (is_net),
        calibration.years,
        coalesce(calibration.is_net, false) AS is_net,
        coalesce(as_number(rules.rule['index_fraction']), calibration.fraction) AS fraction,
        coalesce(as_number(rules.rule['index_fraction_cv']), calibration.cv) AS cv
    FROM paired
    INNER JOIN yearly_rule AS rules USING (scenario, stock, year)
    LEFT JOIN calibration
        ON
            calibration.scenario = paired.scenario
            AND calibration.stock = CASE WHEN rules.rule['index_fraction'] IS NULL
                THEN rules.rule['calibrate_index_on'] END
    WHERE coalesce(rules.rule['index_fraction'], rules.rule['calibrate_index_on']) IS NOT NULL
)

SELECT
    scenario,
    stock,
    year,
    sum_of_peaks,  -- The index.
    observed_fraction,  -- The index over this year's full estimate, if it has one.
    fraction,  -- The fraction that is used.
    years AS calibration_years,  -- Years behind it; empty if it is given.
    ratio(sum_of_peaks, fraction) AS fish,
    nullif(ratio(sum_of_peaks, fraction), 0) * cv AS se,
    is_net  -- True if it is calibrated on spawners, so that removals above the counter are already subtracted.
FROM with_fraction

--: @main fish
--: pair <- /paired.observed_fraction by stock where that.observed_fraction IS NOT NULL
--:
--: observed_fraction = observed
--:   observed <- /paired.observed_fraction
--:
--: fraction = assumed given assumed
--:   assumed <- assumption.index_fraction
--: fraction = calibration
--:   calibration <- /with_fraction.fraction
--:
--: calibration_years if calibration_years IS NULL
--:   "None: the fraction is not calibrated."
--:   from fraction
--: calibration_years
--:   "The years that have both an index and a full estimate."
--:   from fraction
--:
--: fish = index / fraction
--:   "The survey index, over the fraction of the run that it stands for."
--:   index <- sum_of_peaks
--:
--: se = run * cv given cv
--:   run <- fish; cv <- assumption.index_fraction_cv
--: se = run * cv
--:   run <- fish; cv <- /with_fraction.cv
--:
--: @paired shows best.method
--: paired.observed_fraction = index / full_estimate
--:   index <- survey_index.sum_of_peaks; full_estimate <- full_estimate.fish by stock, year, method
--:   under escapement_method
--:
--: calibration.fraction = mean(pair)
--:   "The mean fraction, over the years that have both an index and a full estimate."
--:
--: calibration.cv = sqrt(var(pair) * (1 + 1 / length(pair))) / mean(pair)
--:   "The CV of one more year."
--:
--: @with_fraction shows calibration.stock AS calibrated_on
--: with_fraction.fraction = calibration
--:   calibration <- /calibration.fraction by stock=calibrated_on
--:   under calibrate_index_on
--:
--: with_fraction.cv = calibration
--:   calibration <- /calibration.cv by stock=calibrated_on
--:
--: @latest is SELECT scenario, stock, max(year) AS year, arg_max(fraction, year) AS fraction FROM with_fraction
--:       WHERE fraction IS NOT NULL GROUP BY ALL
--: latest.fraction = fraction
--:   fraction <- index_expansion.fraction

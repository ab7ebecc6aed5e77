-- The figures that a reconstruction, a stratified estimate or a test of a baseline started from.
-- The view changed_input compares them with today's.
-- Key: result_id, item
CREATE TABLE result_input (
    result_id INTEGER NOT NULL,
    subject VARCHAR NOT NULL,  -- Which of the analysis's subjects it was about, as in the view analysis_input.
    item VARCHAR NOT NULL,  -- What the figure is.
    value DOUBLE  -- The figure, or a checksum of many.
);

-- Each year's fish, by a stored reconstruction or stratified estimate.
-- Key: result_id, year
CREATE TABLE result_abundance (
    result_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    stage VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    fish DOUBLE NOT NULL,  -- Spawners, by a reconstruction; the fish at the place of marking, by marks.
    se DOUBLE,
    lower DOUBLE,  -- Lower 90% limit.
    upper DOUBLE,  -- Upper 90% limit.
    run DOUBLE,  -- The whole run, by a reconstruction.
    run_se DOUBLE,
    errors STRUCT(source VARCHAR, size DOUBLE)[]  -- The errors that its years share. The first is that of their scale.
);

-- How each series fits a stored reconstruction, and what leaving it out does.
-- Key: result_id, series
CREATE TABLE result_index_fit (
    result_id INTEGER NOT NULL,
    series VARCHAR NOT NULL,  -- Its name in run_series.
    kind VARCHAR NOT NULL,  -- What it measures.
    class VARCHAR,  -- The series that share its CV.
    years INTEGER NOT NULL,  -- Years in the fit.
    factor DOUBLE,  -- Its expected value over what it measures: for a count, its share of the spawners.
    cv DOUBLE,  -- Its CV in the model; the mean, if it has one for each year.
    residual_sd DOUBLE,  -- Root mean square of its log residuals.
    weight DOUBLE,  -- Its mean share of the precision of the observations of its years.
    mean_change DOUBLE,  -- Mean relative change in the runs without it; empty if there is then no fit.
    greatest_change DOUBLE,  -- The greatest such change in any year.
    years_lost INTEGER  -- Years that are unknown without it.
);

-- The observations that a stored reconstruction fitted.
-- Key: result_id, series, year
CREATE TABLE result_index (
    result_id INTEGER NOT NULL,
    series VARCHAR NOT NULL,  -- Its name in run_series.
    year INTEGER NOT NULL,
    value DOUBLE NOT NULL,  -- As observed.
    fitted DOUBLE NOT NULL,  -- As the model expects it.
    residual DOUBLE NOT NULL  -- The log of their ratio, in SDs.
);

-- The runs of a stored reconstruction, fitted again to the years up to each of the last few.
-- Key: result_id, last_year, year
CREATE TABLE result_retrospective (
    result_id INTEGER NOT NULL,
    last_year INTEGER NOT NULL,  -- The last year in that fit.
    year INTEGER NOT NULL,
    run DOUBLE NOT NULL
);

-- The strata of a stored mark-recapture estimate, and last their total.
-- Key: result_id, position
CREATE TABLE result_stratum (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- Order of display.
    stratum VARCHAR NOT NULL,  -- The stratum of release, or the week; or total.
    estimate DOUBLE,  -- Its fish: the maximum-likelihood estimate, or the posterior median.
    se DOUBLE,
    lower DOUBLE,
    upper DOUBLE,
    mean DOUBLE,  -- The posterior mean.
    marked DOUBLE,  -- Marks released.
    recaptured DOUBLE,  -- Those seen again.
    efficiency DOUBLE,  -- The chance of being marked, by Darroch's estimator; of being trapped, by the smooth model.
    chapman DOUBLE,  -- On the total: Chapman's estimate with all strata pooled.
    chapman_se DOUBLE  -- Its standard error.
);

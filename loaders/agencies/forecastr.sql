/*
description = """ForecastR's input. The abundance it names (escapement, terminal run or production) is stored as the
stock's return by age; Cov_ and Pred_ columns become covariates."""
required = ["stock", "year", "age_class"]
one_of = [["escapement", "terminal_run", "production"]]
signature = [["Run_Year", "Age_Class", "Stock_Name"]]
keeps_totals = true

[columns]
stock = { fill_down = true }
species = { aliases = ["Stock_Species"], fill_down = true }
abundance = { aliases = ["Stock_Abundance"], fill_down = true, means = "Which of the three columns is forecast." }
forecasting_year = { type = "year", means = "The year to forecast; not stored." }
brood_year = { also = [] }
age_class = { means = "Total age, or Total." }
escapement = { like = "fish", aliases = ["Average_Escapement"], also = [] }
terminal_run = { like = "fish", aliases = ["Average_Terminal_Run"], also = [] }
production = { like = "fish", aliases = ["Average_Production"], also = [] }

[wide]
headings = "any"
optional = true
type = "number"
may_be_negative = true
*/
-- Prepare:
SELECT
    *,
    try_cast(nullif(regexp_extract(age_class, '^(\d{1,2})(\.0)?$', 1), '') AS INTEGER) AS total_age,
    CASE lower(replace(abundance, '_', ' '))
        WHEN 'escapement' THEN escapement
        WHEN 'terminal run' THEN terminal_run
        WHEN 'production' THEN production
        ELSE coalesce(production, terminal_run, escapement)
    END AS fish,
    CASE
        WHEN lower(replace(abundance, '_', ' ')) IN ('escapement', 'terminal run')
            THEN lower(replace(abundance, '_', ' '))
        WHEN lower(abundance) = 'production' OR production IS NOT NULL THEN NULL
        WHEN terminal_run IS NOT NULL THEN 'terminal run'
        WHEN escapement IS NOT NULL THEN 'escapement'
    END AS covers
FROM source;

-- Refuse:
SELECT line, 'age_class' AS name, age_class AS value, 'not-an-age-class' AS code
FROM source
WHERE total_age IS NULL AND lower(age_class) <> 'total'
UNION ALL
SELECT line, 'brood_year', brood_year::VARCHAR, 'brood-year-disagrees'
FROM source
WHERE brood_year + total_age <> year;

-- Warn:
SELECT DISTINCT 'returns-lack-catch' AS code, json_object('stock', stock, 'covers', covers) AS details
FROM source
WHERE covers IS NOT NULL;

-- Into: reported_return
SELECT line, stock, species, year, total_age::VARCHAR AS age, total_age, fish, covers FROM source
WHERE total_age IS NOT NULL;

-- Into: reported_estimate
SELECT line, stock, species, year, CASE covers WHEN 'escapement' THEN 'escapement' ELSE 'run' END AS quantity, fish
FROM source
WHERE total_age IS NULL;

-- Into: covariate
SELECT line, heading AS name, stock, year, source.total_age::VARCHAR AS age, value
FROM source
INNER JOIN cell USING (line)
WHERE value IS NOT NULL

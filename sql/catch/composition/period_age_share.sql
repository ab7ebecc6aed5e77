-- The ages of each mixed catch, by period and for the whole year, with the errors of a multinomial sample.
-- A year's pooled samples are its periods' samples, and so share their errors.
-- Key: scenario, fishery, species, year, period, age
WITH tally AS (
    SELECT
        fishery, coalesce(sample.species, sole.species) AS species, year, name_key(period) AS period, age,
            sum(fish) AS fish
    FROM counted_sample AS sample
    CROSS JOIN sole_species AS sole
    WHERE stock IS NULL AND age IS NOT NULL AND sample.fish > 0
    GROUP BY ALL
),

season AS (
    SELECT scenario, fishery, coalesce(ages.species, sole.species) AS species, year, age, proportion, sample_size,
        method
    FROM age_composition AS ages
    CROSS JOIN sole_species AS sole
    WHERE stock IS NULL
),

-- Each count that goes into a share is a source of error.
counted AS (
    SELECT scenario.scenario, tally.*, concat_ws('|', period, age) AS label
    FROM tally
    CROSS JOIN scenario
    WHERE period IS NOT NULL
    UNION ALL BY NAME
    SELECT pooled.scenario, tally.* EXCLUDE (period), concat_ws('|', period, age) AS label
    FROM tally
    INNER JOIN (SELECT DISTINCT scenario, fishery, species, year FROM season WHERE method = 'pooled samples') AS pooled
        ON pooled.fishery = tally.fishery AND pooled.year = tally.year AND pooled.species IS NOT DISTINCT
        FROM tally.species
    UNION ALL BY NAME
    SELECT scenario, fishery, species, year, age, proportion * coalesce(sample_size, 1) AS fish, 'season|'
        || age AS label
    FROM season
    WHERE method <> 'pooled samples'
),

sample AS (
    SELECT
        scenario, fishery, species, year, period,
        sum(fish) AS aged,
        list(struct_pack(label, age, fish) ORDER BY label) AS counts,
        unnest(list(DISTINCT age)) AS own_age
    FROM counted
    GROUP BY scenario, fishery, species, year, period
),

share AS (
    SELECT *, list_sum([part['fish'] FOR part IN counts IF part['age'] = own_age]) / aged AS proportion FROM sample
)

SELECT
    scenario,
    fishery,
    species,
    year,
    period,  -- The period, in lower case; empty for the whole year.
    own_age AS age,
    proportion,
    CASE WHEN aged > 1.5 THEN list_transform(counts, lambda part: {
        'source': concat_ws('|', 'ages', fishery, species, year, part['label']),
        'size': ((part['age'] = own_age)::INTEGER - proportion) * sqrt(part['fish'] / (aged * (aged - 1)))
    }) END AS errors
FROM share

--: proportion = share if period IS NULL
--:   share <- age_composition.proportion by stock=NULL, fishery, year, age
--:       where coalesce(that.species = this.species, true)
--: proportion = at_age / all_ages
--:   at_age <- /tally.fish; all_ages <- /aged.aged by fishery, species, year, period
--:
--: @tally shows list(DISTINCT coalesce(sample.species, '')) AS as_loaded
--: tally.fish = sum(sampled)
--:   sampled <- counted_sample.fish by stock=NULL, fishery, year, age
--:       where name_key(that.period) = this.period AND list_contains(this.as_loaded, coalesce(that.species, ''))
--:
--: @aged is SELECT DISTINCT scenario, fishery, species, year, period, aged FROM sample
--: aged.aged = sum(at_age)
--:   at_age <- /tally.fish by fishery, species, year, period

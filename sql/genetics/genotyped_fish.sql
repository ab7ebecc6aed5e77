-- The genotyped fish in force, each baseline fish in its present reporting group. Fish that state no species are of the only one
-- that any genotypes state. A fish of a mixture with no age takes that of the catch's age sample with the same specimen.
-- Key: sample_type, species, collection, fishery, year, period, specimen
WITH stated AS (
    SELECT CASE WHEN min(species) = max(species) THEN min(species) END AS species FROM genotype
),

spelled AS (
    SELECT collection, min(collection) OVER (PARTITION BY name_key(collection)) AS settled
    FROM (SELECT DISTINCT collection FROM genotype) AS each_one
),

latest AS (
    SELECT own.* REPLACE (coalesce(own.species, stated.species) AS species, settled AS collection)
    FROM genotype AS own
    CROSS JOIN stated
    LEFT JOIN spelled USING (collection)
    QUALIFY load_id = max(load_id) OVER (
        PARTITION BY sample_type, coalesce(own.species, stated.species), settled, fishery, year, period, specimen
    )
),

regrouped AS (
    SELECT name_key(collection) AS collection, arg_max(stock, load_id) AS stock FROM reporting_group GROUP BY name_key(collection)
),

-- A number that is used again in another period, or for another fish, identifies none.
aged AS (
    SELECT fishery, year, name_key(specimen) AS specimen, min(period) AS period, min(species) AS species, min(age) AS age
    FROM dated_age_sample
    WHERE specimen IS NOT NULL AND fishery IN (SELECT fishery FROM genotype)
    GROUP BY fishery, year, name_key(specimen)
    HAVING count(*) = 1
)

SELECT
    sample_type,
    latest.species,
    latest.collection,
    CASE WHEN sample_type = 'reference' THEN coalesce(
        regrouped.stock, arg_max(latest.stock, load_id) OVER (PARTITION BY sample_type, latest.species, latest.collection)
    ) END AS stock,  -- A baseline fish's reporting group.
    latest.fishery,
    latest.year,
    latest.period,
    latest.specimen,
    coalesce(latest.age, aged.age) AS age,
    --: loci_scored = loaded
    --:   loaded <- genotype.loci_scored by source
    loci_scored,  -- Loci at which it has any allele.
    genotypes,  -- Its alleles, in the order of its file's loci.
    load_id,
    sheet,
    line
FROM latest
LEFT JOIN regrouped ON regrouped.collection = name_key(latest.collection)
LEFT JOIN aged
    ON
        aged.fishery = latest.fishery AND aged.year = latest.year AND aged.specimen = name_key(latest.specimen)
        AND coalesce(name_key(aged.period) = name_key(latest.period), true) AND coalesce(aged.species = latest.species, true)

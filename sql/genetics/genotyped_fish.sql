-- The genotyped fish in force, each baseline fish in its present reporting group. Fish that state no species are of the only one
-- that any genotypes state, unless they may be a second study. A fish of a mixture with no age takes that of the catch's age
-- sample with the same specimen.
-- Key: sample_type, species, collection, fishery, year, period, specimen
WITH stated AS (
    SELECT CASE WHEN min(least_species) = max(last_species) AND NOT bool_or(is_doubtful) THEN min(least_species) END AS species
    FROM (
        SELECT
            min(species) AS least_species, max(species) AS last_species,
            count(species) BETWEEN 1 AND count(*) - 1
            AND (sample_type = 'reference' OR (SELECT species FROM sole_species) IS NULL) AS is_doubtful
        FROM genotype
        GROUP BY sample_type
    ) AS each_type
),

spelled AS (
    SELECT collection, min(collection) OVER (PARTITION BY name_key(collection)) AS settled
    FROM (SELECT DISTINCT collection FROM genotype) AS each_one
),

named AS (
    SELECT own.* REPLACE (
        coalesce(own.species, stated.species) AS species,
        settled AS collection,
        CASE WHEN count(*) OVER alike > 1 THEN concat(specimen, ' (load ', load_id, ', ' || sheet, ')') ELSE specimen END AS specimen
    )
    FROM genotype AS own
    CROSS JOIN stated
    LEFT JOIN spelled USING (collection)
    WINDOW alike AS (PARTITION BY sample_type, coalesce(own.species, stated.species), settled, fishery, year, period, specimen)
),

regrouped AS (
    SELECT name_key(collection) AS collection, arg_max(stock, load_id) AS stock FROM reporting_group GROUP BY name_key(collection)
),

-- Specimens are matched within their period, if both files give one. A number that two fish share identifies neither.
aged AS (
    SELECT fishery, year, specimen, period, min(species) AS species, min(age) AS age
    FROM (
        SELECT fishery, year, name_key(specimen) AS specimen, name_key(period) AS period, species, age FROM dated_age_sample
        WHERE specimen IS NOT NULL AND fishery IN (SELECT fishery FROM genotype)
    ) AS numbered
    GROUP BY fishery, year, specimen, period
    HAVING count(*) = 1
),

matched AS (
    SELECT load_id, sheet, line, min(aged.age) AS age
    FROM named
    INNER JOIN aged ON aged.fishery = named.fishery AND aged.year = named.year AND aged.specimen = name_key(named.specimen)
    WHERE coalesce(aged.period = name_key(named.period), true) AND coalesce(aged.species = named.species, true)
    GROUP BY load_id, sheet, line
    HAVING count(*) = 1
)

SELECT
    sample_type,
    named.species,
    named.collection,
    CASE WHEN sample_type = 'reference' THEN coalesce(
        regrouped.stock, arg_max(named.stock, named.load_id) OVER (PARTITION BY sample_type, named.species, named.collection)
    ) END AS stock,  -- A baseline fish's reporting group.
    named.fishery,
    named.year,
    named.period,
    named.specimen,  -- Its identifier; with its load, if an appended file has the same.
    coalesce(named.age, matched.age) AS age,
    known_collection,  -- The collection that a fish of a mixture is known to be from.
    loci_scored,  -- Loci at which it has any allele.
    genotypes,  -- Its alleles, in the order of its file's loci.
    named.load_id,
    named.sheet,
    named.line
FROM named
LEFT JOIN regrouped ON regrouped.collection = name_key(named.collection)
LEFT JOIN matched ON matched.load_id = named.load_id AND matched.line = named.line AND matched.sheet IS NOT DISTINCT FROM named.sheet

--: loci_scored = loaded
--:   loaded <- genotype.loci_scored by source

-- Poorly genotyped fish; fish that may be in twice; genotypes that lack one allele; loci and alleles that a mixture and its
-- baseline do not share; mixtures that lack a species; and groups of collections that no baseline has.
-- Codes: poorly-genotyped-fish, matching-genotypes, mixture-loci-not-in-baseline, mixture-alleles-not-in-baseline
-- Codes: baseline-loci-not-scored, half-missing-genotypes, genotypes-without-species, collections-not-in-baseline
WITH fish AS NOT MATERIALIZED (
    SELECT
        typed.*, len(loci) AS panel_size, hash(loci) AS panel, coalesce(fishery, 'baseline' || coalesce(' of ' || species, '')) AS subject,
        source_row(typed.load_id, typed.sheet, line) AS source
    FROM genotyped_fish AS typed
    INNER JOIN genotype_panel AS panel ON panel.load_id = typed.load_id AND panel.sheet IS NOT DISTINCT FROM typed.sheet
),

-- Two fish that match at 95% of their loci all but surely match in a whole stretch of twelve, so only those are compared.
-- That is done in each collection of a file. Exact copies are looked for in all files with the same loci.
stretch AS (
    SELECT
        source, unnest(list_append(list_transform(
            range(panel_size // 12), lambda part: hash(load_id, sheet, collection, part, calls[12 * part + 1 : 12 * part + 12])
        ), hash(panel, genotypes))) AS digest
    FROM (SELECT source, load_id, sheet, collection, panel, panel_size, genotypes, string_split(genotypes, ' ') AS calls FROM fish
        WHERE loci_scored > 0.8 * panel_size AND loci_scored >= 10) AS split
),

pair AS (
    SELECT DISTINCT one.source AS one, two.source AS two
    FROM (SELECT digest FROM stretch GROUP BY digest HAVING count(*) BETWEEN 2 AND 20) AS shared
    INNER JOIN stretch AS one USING (digest)
    INNER JOIN stretch AS two USING (digest)
    WHERE one.source < two.source
),

compared AS (
    SELECT
        first.subject, first.year, first.specimen || ' = ' || second.specimen AS names, [one, two] AS sources,
        list_avg([
            (calls[1] = calls[2])::INTEGER
            FOR calls IN list_zip(string_split(first.genotypes, ' '), string_split(second.genotypes, ' '))
            IF calls[1] <> '/' AND calls[2] <> '/'
        ]) AS matching
    FROM pair
    INNER JOIN (SELECT source, subject, year, specimen, genotypes FROM fish) AS first ON first.source = one
    INNER JOIN (SELECT source, specimen, genotypes FROM fish) AS second ON second.source = two
),

tally AS (
    SELECT species, sample_type = 'reference' AS is_known, fishery, year, locus, allele_1, allele_2, count(*) AS fish
    FROM genotype_call
    WHERE coalesce(allele_1, allele_2) IS NOT NULL
    GROUP BY ALL
),

allele AS (
    SELECT DISTINCT * FROM (SELECT species, is_known, fishery, year, locus, unnest([allele_1, allele_2]) AS allele FROM tally) AS listed
    WHERE allele IS NOT NULL
),

known AS (
    SELECT species, locus, list(allele) AS alleles FROM allele WHERE is_known GROUP BY species, locus
),

unshared AS (
    SELECT
        fishery, year,
        CASE WHEN alleles IS NULL THEN 'mixture-loci-not-in-baseline' ELSE 'mixture-alleles-not-in-baseline' END AS code,
        CASE WHEN alleles IS NULL THEN mixture.locus ELSE mixture.locus || ' ' || allele END AS name
    FROM allele AS mixture
    LEFT JOIN known ON known.locus = mixture.locus AND known.species IS NOT DISTINCT FROM mixture.species
    WHERE NOT is_known AND NOT coalesce(list_contains(alleles, allele), false)
    UNION
    SELECT fishery, year, 'baseline-loci-not-scored', known.locus
    FROM (SELECT species, fishery, year, list(locus) AS loci FROM allele WHERE NOT is_known GROUP BY ALL) AS mixture
    INNER JOIN known ON known.species IS NOT DISTINCT FROM mixture.species
    WHERE NOT list_contains(loci, known.locus)
    UNION
    SELECT fishery, year, 'half-missing-genotypes', locus
    FROM (SELECT *, bool_or(allele_2 IS NOT NULL) OVER (PARTITION BY species, locus) AS is_diploid FROM tally) AS ploidy
    WHERE is_diploid AND (allele_1 IS NULL OR allele_2 IS NULL)
)

SELECT 'warning' AS severity, subject, year, 'poorly-genotyped-fish' AS code, count(*) AS count, list_sort(list(source))[:2000] AS sources
FROM fish
WHERE loci_scored <= 0.8 * panel_size
GROUP BY subject, year
UNION ALL BY NAME
SELECT
    'warning' AS severity, subject, year, 'matching-genotypes' AS code, count(*) AS count, list_sort(list(names)) AS pairs,
    list_sort(flatten(list(sources)))[:2000] AS sources
FROM compared
WHERE matching >= 0.95
GROUP BY subject, year
UNION ALL BY NAME
SELECT
    'warning' AS severity, coalesce(fishery, 'baseline') AS subject, year, code, count(*) AS count, list_sort(list(name)) AS names,
    (SELECT sources_of(load_id, sheet, line) FROM (
        SELECT load_id, sheet, min(line) AS line FROM genotype
        WHERE genotype.fishery IS NOT DISTINCT FROM unshared.fishery AND genotype.year IS NOT DISTINCT FROM unshared.year
        GROUP BY load_id, sheet
    ) AS first_lines) AS sources
FROM unshared
GROUP BY fishery, year, code
UNION ALL BY NAME
SELECT 'error' AS severity, fishery AS subject, year, 'genotypes-without-species' AS code, list_sort(list(source))[:2000] AS sources
FROM fish
WHERE species IS NULL AND (SELECT species FROM sole_species) IS NULL AND fishery IN (SELECT fishery FROM catch WHERE species IS NOT NULL)
GROUP BY fishery, year
UNION ALL BY NAME
SELECT
    'warning' AS severity, 'reporting groups' AS subject, NULL::INTEGER AS year, 'collections-not-in-baseline' AS code,
    list_sort(list(DISTINCT collection)) AS names, sources_of(load_id, sheet, line) AS sources
FROM reporting_group
WHERE name_key(collection) NOT IN (SELECT name_key(collection) FROM (SELECT DISTINCT collection FROM genotype WHERE stock IS NOT NULL) AS held)
GROUP BY subject

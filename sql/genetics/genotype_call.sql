-- Each genotyped fish's alleles at each locus. A missing one is empty.
-- Key: sample_type, species, collection, fishery, year, period, specimen, locus
SELECT
    sample_type,
    species,
    collection,
    fishery,
    year,
    period,
    specimen,
    locus,
    nullif(split_part(alleles, '/', 1), '') AS allele_1,  -- One allele.
    nullif(split_part(alleles, '/', 2), '') AS allele_2  -- The other; empty at a haploid locus.
FROM (
    SELECT
        sample_type, species, collection, fishery, year, period, specimen,
        unnest(loci) AS locus, unnest(string_split(genotypes, ' ')) AS alleles
    FROM genotyped_fish AS fish
    INNER JOIN genotype_panel AS panel ON panel.load_id = fish.load_id AND panel.sheet IS NOT DISTINCT FROM fish.sheet
) AS listed

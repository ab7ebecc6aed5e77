-- The loci of each file of genotypes, as they are matched between files.
-- Key: load_id, sheet
SELECT
    load_id,
    sheet,
    list(locus_key(locus) ORDER BY position) AS loci,  -- In lower case, with a point for any punctuation.
    min(line) AS header_line  -- The line that names them.
FROM genotype_locus
GROUP BY load_id, sheet

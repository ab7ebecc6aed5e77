-- Genotyped fish, of a baseline or of a mixed catch. The view genotype_call has a row for each fish and locus.
-- Key: sample_type, species, collection, fishery, year, period, specimen
-- Adds up within: fishery, sample_type, species, collection, period
CREATE TABLE genotype (
    sample_type VARCHAR NOT NULL,
    species VARCHAR,
    stock VARCHAR,  -- A baseline fish's reporting group, as its file gives it; else its collection.
    collection VARCHAR,
    fishery VARCHAR,
    year INTEGER,  -- Year of a mixed catch; empty in a baseline.
    period VARCHAR,
    specimen VARCHAR NOT NULL,
    age VARCHAR,
    known_collection VARCHAR,  -- The collection that a fish of a mixture is known to be from, as by its parents or a tag.
    loci_scored INTEGER NOT NULL,  -- Loci at which it has any allele.
    genotypes VARCHAR NOT NULL,  -- Its alleles at each locus of genotype_locus, as in "A/G 1/ /". A missing one is empty.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The loci of each file of genotypes, in order. Their line is that of its header.
-- Key: sheet, position
CREATE TABLE genotype_locus (
    position INTEGER NOT NULL,  -- Its place in the column genotypes, from 1.
    locus VARCHAR NOT NULL,
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

-- The reporting group of each collection of a baseline, in place of the one that its genotypes came with.
-- Key: collection
-- Later load wins within: collection
-- Loads as: reporting-group
CREATE TABLE reporting_group (
    collection VARCHAR NOT NULL,
    stock VARCHAR NOT NULL,  -- The reporting group.
    load_id INTEGER NOT NULL,
    sheet VARCHAR,
    line INTEGER NOT NULL
);

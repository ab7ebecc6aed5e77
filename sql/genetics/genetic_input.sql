-- Checksums of what `compose genetics` and `compose baseline` start from. Those of a baseline have no year.
-- Key: species, year, item
WITH summed AS (
    SELECT
        species, year, fishery, period, collection, stock, md5_number_lower(loci::VARCHAR) % 100000007 AS panel,
        count(*) AS fish, sum(md5_number_lower(concat_ws('|', collection, specimen, age, known_collection, genotypes)) % 100000007) AS checksum
    FROM genotyped_fish AS fish
    INNER JOIN genotype_panel AS panel ON panel.load_id = fish.load_id AND panel.sheet IS NOT DISTINCT FROM fish.sheet
    GROUP BY species, year, fishery, period, collection, stock, loci
)

SELECT
    species,
    year,
    coalesce('genotypes of ' || fishery || coalesce(', period ' || period, ''), 'the baseline') AS item,  -- What the checksum covers.
    (sum(checksum + fish * panel) % 100000007)::DOUBLE AS value  -- The checksum.
FROM summed
GROUP BY species, year, fishery, period
UNION ALL
SELECT species, NULL, 'reporting groups', (sum(DISTINCT md5_number_lower(collection || '|' || stock)) % 100000007)::DOUBLE
FROM summed
WHERE stock IS NOT NULL
GROUP BY species

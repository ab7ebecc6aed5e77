-- The samples that hold fish of both origins. Only the natural-origin fish of these are used, since they are the recruits.
-- Key: stock, fishery, species, year
-- Separate for each: stock
SELECT
    stock,
    fishery,
    CASE WHEN stock IS NULL THEN species END AS species,  -- Species of a mixed catch; a stock has its own.
    year,
    sum(fish) FILTER (WHERE origin = 'hatchery') AS left_out  -- Sampled fish of hatchery origin.
FROM dated_age_sample AS sample
ANTI JOIN (SELECT stock FROM assumption_in_force WHERE name = 'count_hatchery_fish' AND value = 'yes') AS whole
    ON whole.stock IS NOT DISTINCT FROM sample.stock
WHERE origin IS NOT NULL
GROUP BY ALL
HAVING count(DISTINCT origin) = 2

--: left_out = sum(hatchery)
--:   "Sampled fish of hatchery origin, which are left out of the ages."
--:   hatchery <- dated_age_sample.fish by stock, fishery, year, origin='hatchery'
--:       where this.stock IS NOT NULL OR that.species IS NOT DISTINCT FROM this.species

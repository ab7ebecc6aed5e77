-- The samples whose shares a stored genetic composition drew.
-- Key: result_id, mixture
CREATE TABLE result_mixture (
    result_id INTEGER NOT NULL,
    mixture INTEGER NOT NULL,
    fishery VARCHAR NOT NULL,
    period VARCHAR,
    age VARCHAR,  -- The age of its fish; empty for all ages.
    draws INTEGER NOT NULL,  -- Draws that were kept.
    digest VARCHAR NOT NULL  -- Of all that the sampler was given. A later result with the same takes these draws.
);

-- The collections of a stored genetic composition, with the groups that they were in.
-- Key: result_id, position
CREATE TABLE result_collection (
    result_id INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- The collection's number, from 0.
    collection VARCHAR NOT NULL,
    stock VARCHAR NOT NULL  -- Its reporting group.
);

-- The draws of each collection's share. A share under one in a billion has no row.
-- Key: result_id, mixture, draw, position
CREATE TABLE result_genetic_draw (
    result_id INTEGER NOT NULL,
    mixture INTEGER NOT NULL,
    draw INTEGER NOT NULL,
    position INTEGER NOT NULL,  -- The collection's number in result_collection.
    proportion DOUBLE NOT NULL
);

-- More about each share of a stored genetic composition than result_share holds.
-- Key: result_id, mixture, stock
CREATE TABLE result_genetic_share (
    result_id INTEGER NOT NULL,
    mixture INTEGER NOT NULL,
    stock VARCHAR NOT NULL,
    median DOUBLE,  -- Median of the draws.
    chance_of_none DOUBLE,  -- Share of the draws under 5e-7.
    ess DOUBLE,
    r_hat DOUBLE
);

-- The likeliest origin of each fish in a stored genetic composition.
-- Key: result_id, fishery, period, sampled_as, specimen
CREATE TABLE result_fish_origin (
    result_id INTEGER NOT NULL,
    fishery VARCHAR NOT NULL,
    period VARCHAR,
    sampled_as VARCHAR,  -- The collection that its own file gives it.
    specimen VARCHAR NOT NULL,
    loci INTEGER NOT NULL,  -- Loci that it shares with the baseline.
    stock VARCHAR NOT NULL,  -- Its likeliest group.
    chance DOUBLE NOT NULL,  -- The chance of that.
    collection VARCHAR NOT NULL,  -- Its likeliest collection.
    log_likelihood DOUBLE NOT NULL,  -- Of its genotype in that collection.
    z DOUBLE,  -- The same in SDs from the mean of that collection's own fish.
    is_stranger BOOLEAN NOT NULL  -- True if z is under -5, so that it may be from outside the baseline.
);

-- How well each reporting group is told from the others, in a stored test of a baseline.
-- Key: result_id, stock
CREATE TABLE result_baseline_group (
    result_id INTEGER NOT NULL,
    stock VARCHAR NOT NULL,
    collections INTEGER NOT NULL,  -- Its collections.
    fish INTEGER NOT NULL,  -- Their fish.
    to_own_collection INTEGER NOT NULL,  -- Those that self-assign to their collection.
    to_own_group INTEGER NOT NULL,  -- Those that self-assign to their group.
    self_assigned DOUBLE NOT NULL,  -- The latter as a share.
    mistaken_for VARCHAR,  -- The group that takes most of the others.
    mixtures INTEGER NOT NULL,  -- Test mixtures that it was in.
    true_share DOUBLE,  -- Its mean share of their fish.
    bias DOUBLE,  -- Mean of its estimates less its share of the fish.
    rmse DOUBLE,  -- Root mean square of the same errors.
    coverage DOUBLE,  -- How often its limits held the share from which the fish were drawn.
    when_absent DOUBLE  -- Its mean estimate in the mixtures that it was not in.
);

-- The share of males in each sampled escapement or catch, with normal limits and a test against 50:50.
-- Weighted strata have Cochran's variance, as ages do. Pooled samples have the binomial p (1 - p) / n.
-- The test uses the variance that an even ratio would have. A stratum with no sexed fish makes the ratio unknown.
-- Method: Cochran 1977; Parker and Rogers 1984, Table 10.
-- Key: scenario, stock, fishery, species, year
WITH layer AS (
    SELECT
        scenario,
        stock,
        fishery,
        species,
        year,
        method,
        coalesce(sum(fish) FILTER (WHERE sex = 'male'), 0) AS males,
        coalesce(sum(fish) FILTER (WHERE sex = 'female'), 0) AS females,
        ratio(males, males + females) AS p,
        coalesce(ratio(stratum_fish, sum(stratum_fish) OVER (PARTITION BY scenario, stock, fishery, species, year)),
            1) AS weight,
        ratio(
            weight * weight * unsampled_share(males + females, stratum_fish),
            greatest(males + females - (stratum_fish IS NOT NULL)::INTEGER, 0)
        ) AS variance_factor
    FROM sample_tally
    GROUP BY scenario, stock, fishery, species, year, method, stratum, stratum_fish
),

all_strata AS (
    SELECT
        scenario,
        stock,
        fishery,
        species,
        year,
        method,
        sum(males) AS males,
        sum(females) AS females,
        strict_sum(weight * p) AS share,
        sqrt(strict_sum(variance_factor * p * (1 - p))) AS se,
        sqrt(strict_sum(variance_factor) / 4) AS even_se
    FROM layer
    GROUP BY ALL
    HAVING sum(layer.males + layer.females) > 0
)

SELECT
    scenario,
    stock,
    fishery,
    species,  -- Species of a mixed catch; a stock has its own.
    year,
    males,  -- Males sampled.
    females,  -- Females sampled.
    share AS male_share,  -- Share of the fish that are male.
    se,
    normal_limit(share, se, -1) AS lower,  -- Lower 90% limit.
    1 - normal_limit(1 - share, se, -1) AS upper,  -- Upper 90% limit.
    normal_limit(share, se * 1.959963984540054 / 1.6448536269514722, -1) AS lower_95,  -- Lower 95% limit.
    1 - normal_limit(1 - share, se * 1.959963984540054 / 1.6448536269514722, -1) AS upper_95,  -- Upper 95% limit.
    normal_p_value(ratio(share - 0.5, even_se)) AS p_value,  -- Two-sided, against 50:50.
    method
FROM all_strata

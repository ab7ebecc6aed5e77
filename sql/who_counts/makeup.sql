-- What each source tells of a stock's fish in a year: the share that are jacks and do not count, and the share of the
-- rest that are of hatchery origin. A mixed catch speaks for each stock that has a part in it.
-- Fish of unknown origin are taken to be like the others, unless the source only ever marks one origin.
-- Key: scenario, stock, fishery, year, source, is_mixed
WITH member AS (
    SELECT scenario, stock, fishery, species, year FROM shared_catch WHERE is_mixed
    UNION
    SELECT scenario, stock, fishery, species, year FROM sampled_share
),

own AS (
    SELECT scenario, marked_fish.*, false AS is_mixed FROM marked_fish CROSS JOIN scenario WHERE stock IS NOT NULL
    UNION ALL
    SELECT DISTINCT scenario, mixed.* REPLACE (member.stock AS stock), true
    FROM marked_fish AS mixed
    INNER JOIN member USING (fishery, year)
    WHERE mixed.stock IS NULL AND coalesce(mixed.species = member.species, true)
),

told AS (
    SELECT
        own.*,
        coalesce(rule['count_jacks'] = 'no' AND coalesce(maturity = 'jack', jack.age IS NOT NULL), false) AS is_jack,
        count(DISTINCT origin) OVER (PARTITION BY scenario, stock, fishery, source) = 2 AS marks_both
    FROM own
    LEFT JOIN yearly_rule USING (scenario, stock, year)
    LEFT JOIN jack_age AS jack USING (scenario, stock, age)
),

summed AS (
    SELECT
        scenario, stock, fishery, year, source, is_mixed,
        sum(fish) FILTER (WHERE coalesce(maturity, age) IS NOT NULL OR source = 'catch') AS judged,
        coalesce(sum(fish) FILTER (WHERE is_jack), 0) AS jacks,
        bool_or(coalesce(maturity, age) IS NOT NULL) AS tells_jacks,
        coalesce(sum(fish) FILTER (WHERE origin = 'hatchery' AND NOT is_jack), 0) AS hatchery,
        CASE WHEN bool_or(marks_both) OR count(origin) = count(*) THEN sum(fish) FILTER (WHERE origin IS NOT NULL AND NOT is_jack) END
            AS of_known_origin
    FROM told
    GROUP BY ALL
)

SELECT
    --: @main hatchery_share
    scenario,
    stock,
    fishery,
    year,
    source,  -- counts, escapement, spawners, removals, catch, samples or reported ages.
    is_mixed,  -- True if the source names no stock.
    --: jack_share
    --:   "The share of these fish that are marked as jacks, or are of a jack's age."
    --:   fish <- marked_fish.fish by stock=CASE WHEN NOT is_mixed THEN stock END, fishery, year, source=(source)
    --:   jack_age <- jack_age.age by stock
    --:   under count_jacks
    CASE WHEN tells_jacks THEN ratio(jacks, judged) END AS jack_share,  -- Share that are jacks, where those do not count.
    --: hatchery_share
    --:   "The hatchery fish, over those of known origin."
    --:   fish <- marked_fish.fish by stock=CASE WHEN NOT is_mixed THEN stock END, fishery, year, source=(source) where
    --:       that.origin IS NOT NULL
    --:   under count_jacks
    CASE WHEN of_known_origin > 0 THEN least(greatest(hatchery / of_known_origin, 0), 1) END AS hatchery_share
FROM summed
WHERE jacks > 0 OR of_known_origin > 0 OR (tells_jacks AND source = 'catch')

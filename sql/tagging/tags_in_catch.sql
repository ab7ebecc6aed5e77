-- The tags in each sampled catch, estimated from the fish that were examined, beside the tags that were handed in.
-- Pooled, the whole catch takes the tags per fish of all its samples. By period, each sampled period takes its own.
-- Key: scenario, species, year, stock, area
-- Empty without: tag_sample
WITH study AS (
    SELECT year, CASE WHEN count(DISTINCT coalesce(species, '')) = 1 THEN [min(species)] END AS sole
    FROM tag_release
    GROUP BY year
),

sample AS (
    SELECT
        tag_sample.* EXCLUDE (species, area),
        CASE WHEN sole IS NOT NULL AND coalesce(sole[1] = coalesce(tag_sample.species, stock.species), true)
            THEN sole[1]
            ELSE coalesce(tag_sample.species, stock.species) END AS tagged_species,
        -- If one of a stock's samples covers all its areas, all are taken together.
        CASE WHEN bool_and(area IS NOT NULL) OVER (PARTITION BY tagged_species, year, tag_sample.stock)
            THEN area END AS unit
    FROM tag_sample
    LEFT JOIN stock ON stock.stock = tag_sample.stock
    LEFT JOIN study USING (year)
),

summed AS (
    SELECT
        tagged_species AS species,
        year,
        stock,
        min(unit) AS area,
        sum(caught) AS caught,
        sum(examined) AS examined,
        sum(tags_found) AS tags_found,
        sum(caught) FILTER (WHERE examined > 0) AS sampled_catch,
        sum(tags_found * ratio(caught, examined)) AS tags_by_period,
        list(struct_pack(examined, tags_found, caught) ORDER BY examined, tags_found,
            caught) FILTER (WHERE examined > 0)
            AS samples
    FROM sample
    GROUP BY tagged_species, year, stock, name_key(unit)
    HAVING sum(examined) > 0
),

ruled AS (
    SELECT
        scenario.scenario,
        summed.*,
        coalesce(rules.rule['tag_sampling'], 'pooled') AS method,
        rules.rule['reported_fraction_from_stock'] IS NULL AS is_used
    FROM summed
    CROSS JOIN scenario
    LEFT JOIN by_scenario.stock_rule AS rules
        ON
            rules.scenario = scenario.scenario AND rules.stock IS NOT DISTINCT FROM summed.stock
            AND year BETWEEN rules.first_year AND rules.last_year
),

handed_in AS (
    SELECT ruled.scenario, ruled.species, ruled.year, ruled.stock, ruled.area, sum(recovery.fish) AS tags
    FROM ruled
    INNER JOIN by_scenario.assigned_recovery AS recovery
        ON
            recovery.scenario = ruled.scenario AND recovery.year = ruled.year
            AND recovery.species IS NOT DISTINCT FROM ruled.species AND recovery.stock IS NOT DISTINCT FROM ruled.stock
    WHERE fate IN ('terminal', 'recaptured') AND (ruled.area IS NULL OR name_key(ruled.area) = name_key(recovery.area))
    GROUP BY ALL
)

SELECT
    ruled.scenario,
    ruled.species,
    ruled.year,
    ruled.stock,  -- The stock; empty for the fisheries of release.
    ruled.area,  -- The area; empty for all of the stock's.
    caught,  -- The whole catch.
    examined,  -- Fish examined for tags.
    tags_found,  -- Tags among them.
    tags_found * caught / examined AS tags_pooled,  -- Tags in the whole catch, from the pooled samples.
    tags_by_period,  -- Tags in the periods that were sampled, each from its own sample.
    caught - sampled_catch AS unsampled_catch,  -- Catch of the periods that were not sampled.
    CASE ruled.method WHEN 'pooled' THEN tags_pooled ELSE tags_by_period * caught / sampled_catch END
        AS tags,  -- The estimate in use, for the whole catch.
    ruled.method,
    coalesce(handed_in.tags, 0) AS reported,  -- Tags handed in from this catch.
    is_used,  -- False if reported_fraction_from_stock leaves it out.
    list_transform(samples, lambda own: {
        'examined': own['examined'],
        'tags_found': own['tags_found'],
        'expansion': CASE ruled.method WHEN 'pooled' THEN caught / examined
            ELSE own['caught'] / own['examined'] * caught / sampled_catch END
    }) AS samples  -- Each sample, with the tags in the catch that one tag in it stands for.
FROM ruled
LEFT JOIN handed_in
    ON
        handed_in.scenario = ruled.scenario AND handed_in.year = ruled.year
        AND handed_in.species IS NOT DISTINCT FROM ruled.species AND handed_in.stock IS NOT DISTINCT FROM ruled.stock
        AND handed_in.area IS NOT DISTINCT FROM ruled.area

-- The tags in each sampled catch, estimated from the fish that were examined, beside the tags that were handed in.
-- Pooled, the whole catch takes the tags per fish of all its samples. By period, each sampled period takes its own.
-- Key: scenario, species, year, stock, area
WITH study AS (
    SELECT year, CASE WHEN count(DISTINCT coalesce(species, '')) = 1 THEN [min(species)] END AS sole
    FROM dated_tag_release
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
    FROM dated_tag_sample AS tag_sample
    LEFT JOIN stock ON stock.stock = tag_sample.stock
    LEFT JOIN study USING (year)
),

all_samples AS (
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

sampled_catch_year AS (
    SELECT
        scenario.scenario,
        all_samples.*,
        coalesce(rules.rule['tag_sampling'], 'pooled') AS method,
        rules.rule['reported_fraction_from_stock'] IS NULL AS is_used
    FROM all_samples
    CROSS JOIN scenario
    LEFT JOIN yearly_rule AS rules
        ON rules.scenario = scenario.scenario AND rules.stock IS NOT DISTINCT FROM all_samples.stock AND rules.year = all_samples.year
),

handed_in AS (
    SELECT sampled_catch_year.scenario, sampled_catch_year.species, sampled_catch_year.year, sampled_catch_year.stock, sampled_catch_year.area, sum(recovery.fish) AS tags
    FROM sampled_catch_year
    INNER JOIN assigned_recovery AS recovery
        ON
            recovery.scenario = sampled_catch_year.scenario AND recovery.year = sampled_catch_year.year
            AND recovery.species IS NOT DISTINCT FROM sampled_catch_year.species AND recovery.stock IS NOT DISTINCT FROM sampled_catch_year.stock
    WHERE fate IN ('terminal', 'recaptured') AND (sampled_catch_year.area IS NULL OR name_key(sampled_catch_year.area) = name_key(recovery.area))
    GROUP BY ALL
)

SELECT
    sampled_catch_year.scenario,
    sampled_catch_year.species,
    sampled_catch_year.year,
    sampled_catch_year.stock,  -- The stock; empty for the fisheries of release.
    sampled_catch_year.area,  -- The area; empty for all of the stock's.
    caught,  -- The whole catch.
    examined,  -- Fish examined for tags.
    tags_found,  -- Tags among them.
    tags_found * caught / examined AS tags_pooled,  -- Tags in the whole catch, from the pooled samples.
    tags_by_period,  -- Tags in the periods that were sampled, each from its own sample.
    caught - sampled_catch AS unsampled_catch,  -- Catch of the periods that were not sampled.
    CASE sampled_catch_year.method WHEN 'pooled' THEN tags_pooled ELSE tags_by_period * caught / sampled_catch END
        AS tags,  -- The estimate in use, for the whole catch.
    sampled_catch_year.method,
    coalesce(handed_in.tags, 0) AS reported,  -- Tags handed in from this catch.
    is_used,  -- False if reported_fraction_from_stock leaves it out.
    list_transform(samples, lambda own: {
        'examined': own['examined'],
        'tags_found': own['tags_found'],
        'expansion': CASE sampled_catch_year.method WHEN 'pooled' THEN caught / examined
            ELSE own['caught'] / own['examined'] * caught / sampled_catch END
    }) AS samples  -- Each sample, with the tags in the catch that one tag in it stands for.
FROM sampled_catch_year
LEFT JOIN handed_in
    ON
        handed_in.scenario = sampled_catch_year.scenario AND handed_in.year = sampled_catch_year.year
        AND handed_in.species IS NOT DISTINCT FROM sampled_catch_year.species AND handed_in.stock IS NOT DISTINCT FROM sampled_catch_year.stock
        AND handed_in.area IS NOT DISTINCT FROM sampled_catch_year.area

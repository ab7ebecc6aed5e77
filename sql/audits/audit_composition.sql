-- Stored compositions that are stale; shares and ages that split no catch; strata that no shares split; pooled runs
-- whose catch is in no run; shares of another species; and stocks that may be a reporting group under another name.
SELECT
    CASE scenario WHEN 'base' THEN 'error' ELSE 'warning' END AS severity,
    'result ' || result_id AS subject,
    year,
    CASE scenario WHEN 'base' THEN 'Catches are' ELSE 'In the scenario ' || scenario || ', catches are' END
    || ' split by a composition that was estimated from other inputs. Run: ' || remedy AS finding,
    [source_row(NULL::INTEGER, NULL::VARCHAR, NULL::INTEGER)] AS sources
FROM by_scenario.stale_share
GROUP BY scenario, result_id, year, remedy
UNION ALL
SELECT DISTINCT
    'warning', share.fishery, share.year,
    'The stock shares' || coalesce(' of ' || share.species, '')
    || ' match no mixed catch. Load the catch with this fishery, year and species, and no stock.',
    (SELECT sources_of(load_id, sheet, line) FROM reported_stock_share AS own
        WHERE own.fishery = share.fishery AND own.year = share.year)
FROM sampled_share AS share
ANTI JOIN catch_stratum AS stratum
    ON
        share.fishery IN (stratum.fishery, stratum.lender) AND stratum.year = share.year
        AND stratum.matched_species IS NOT DISTINCT FROM share.species
WHERE share.fishery IN (SELECT fishery FROM counted_catch AS catch)
UNION ALL
SELECT
    'warning', catch.fishery, catch.year,
    format(
        '{} fish have no stock shares, so every stock''s catch here is unknown ({}). Load shares or ages with the same '
        || 'periods and notation of age, or set shares_from_period, shares_from_fishery or shares_by_age_ratio.',
        coalesce(fish_text(any_value(open.fish)), 'Some'), any_value(array_to_string(strata[:8], '; '))
    ),
    sources_of(load_id, sheet, line)
FROM (
    SELECT
        fishery, species, year, sum(fish) AS fish, list(coalesce(name_key(period), '')) AS periods,
        list_sort(list(coalesce('period ' || period, 'no period') || coalesce(', age ' || age, ''))) AS strata
    FROM catch_by_stratum
    WHERE method = 'not allocated'
    GROUP BY fishery, species, year
) AS open
INNER JOIN counted_catch AS catch
    ON catch.fishery = open.fishery AND catch.year = open.year AND catch.species IS NOT DISTINCT FROM open.species
WHERE catch.stock IS NULL AND list_contains(periods, coalesce(name_key(period), ''))
GROUP BY catch.fishery, catch.species, catch.year
UNION ALL
SELECT
    'warning', sampled.fishery, sampled.year,
    format('The {} of period {} match no period of the catch. Give both the same labels, or load the catch that is lacking.',
        what, array_to_string(list_sort(list(DISTINCT sampled.period)), ', ')),
    []
FROM (
    SELECT 'stock shares' AS what, fishery, year, period FROM sampled_share
    UNION
    SELECT 'age samples', fishery, year, period FROM counted_sample WHERE stock IS NULL
) AS sampled
INNER JOIN (
    SELECT fishery, year, list(name_key(period)) || list(lender_period) AS periods, count(age) > 0 AS is_by_age
    FROM catch_stratum
    GROUP BY fishery, year
) AS split USING (fishery, year)
WHERE NOT list_contains(periods, name_key(sampled.period)) AND (is_by_age OR what = 'stock shares')
GROUP BY sampled.fishery, sampled.year, what
UNION ALL
SELECT DISTINCT
    'warning', pooled_stock, year,
    'This pooled run has a catch but no spawners, so its catch is in no run. Load the escapement of the whole run under its name.',
    []
FROM pooled_river
INNER JOIN (SELECT stock, year FROM escapement WHERE spawners IS NOT NULL) AS river USING (stock, year)
WHERE (pooled_stock, year) IN (SELECT (stock, year) FROM annual_run WHERE spawners IS NULL)
UNION ALL
SELECT
    'error', fishery, year,
    format('A catch of {} is shared with stocks of another species: {}. Load the shares'' data again with --set species=NAME.',
        share.species, string_agg(DISTINCT stock, ', ' ORDER BY stock)),
    []
FROM sampled_share AS share
INNER JOIN stock AS named USING (stock)
WHERE share.species <> named.species AND proportion > 0
GROUP BY fishery, year, share.species
UNION ALL
SELECT
    'warning', stock, min(year),
    format('In {} year(s) it is in no catch, while genetic shares give fish to groups that have no escapement: {}. If it is one of '
        || 'them, give both one name with `salmon-wh rename stock`; missing_catch would make its catch zero.',
        count(DISTINCT year), array_to_string(list_sort(list(DISTINCT unmatched))[:8], ', ')),
    []
FROM (SELECT stock, year FROM escapement ANTI JOIN catch_by_stock USING (stock, year)) AS uncaught
INNER JOIN stock AS named USING (stock)
INNER JOIN (
    SELECT stock AS unmatched, year, species FROM sampled_share
    WHERE method = 'genetics' AND proportion >= 0.05 AND stock NOT IN (SELECT stock FROM escapement)
) AS share USING (year)
WHERE coalesce(share.species = named.species, true)
GROUP BY stock

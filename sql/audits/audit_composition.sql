-- Stored compositions that are stale; shares and ages that split no catch; strata that no shares split; pooled runs
-- whose catch is in no run; shares of another species; and stocks that may be a reporting group under another name.
-- Codes: catch-split-by-stale-composition, shares-match-no-catch, catch-without-shares, shares-match-no-period
-- Codes: ages-match-no-period, pooled-run-without-spawners, shares-of-another-species, stock-may-be-reporting-group
SELECT
    CASE scenario WHEN 'base' THEN 'error' ELSE 'warning' END AS severity, 'result ' || result_id AS subject, year,
    'catch-split-by-stale-composition' AS code, nullif(scenario, 'base') AS in_scenario, remedy AS command,
    [source_row(NULL::INTEGER, NULL::VARCHAR, NULL::INTEGER)] AS sources
FROM by_scenario.stale_share
GROUP BY scenario, result_id, year, remedy
UNION ALL BY NAME
SELECT DISTINCT
    'warning' AS severity, share.fishery AS subject, share.year, 'shares-match-no-catch' AS code, share.species,
    (SELECT sources_of(load_id, sheet, line) FROM reported_stock_share AS reported
        WHERE reported.fishery = share.fishery AND reported.year = share.year) AS sources
FROM sampled_share AS share
ANTI JOIN catch_stratum AS stratum
    ON
        share.fishery IN (stratum.fishery, stratum.lender) AND stratum.year = share.year
        AND stratum.matched_species IS NOT DISTINCT FROM share.species
WHERE share.fishery IN (SELECT fishery FROM counted_catch AS catch)
UNION ALL BY NAME
SELECT
    'warning' AS severity, catch.fishery AS subject, catch.year, 'catch-without-shares' AS code,
    any_value(unsplit.fish) AS fish, count(unsplit.fish) > 0 AS is_counted, any_value(strata) AS strata,
    sources_of(load_id, sheet, line) AS sources
FROM (
    SELECT
        fishery, species, year, sum(fish) AS fish, list(coalesce(name_key(period), '')) AS periods,
        list_sort(list(coalesce('period ' || period, 'no period') || coalesce(' at age ' || age, ''))) AS strata
    FROM catch_by_stratum
    WHERE method = 'not allocated'
    GROUP BY fishery, species, year
) AS unsplit
INNER JOIN counted_catch AS catch
    ON catch.fishery = unsplit.fishery AND catch.year = unsplit.year AND catch.species IS NOT DISTINCT FROM unsplit.species
WHERE catch.stock IS NULL AND list_contains(periods, coalesce(name_key(period), ''))
GROUP BY catch.fishery, catch.species, catch.year
UNION ALL BY NAME
SELECT
    'warning' AS severity, sampled.fishery AS subject, sampled.year, code,
    list_sort(list(DISTINCT sampled.period)) AS unmatched_periods, [] AS sources
FROM (
    SELECT 'shares-match-no-period' AS code, fishery, year, period FROM sampled_share
    UNION
    SELECT 'ages-match-no-period', fishery, year, period FROM counted_sample WHERE stock IS NULL
) AS sampled
INNER JOIN (
    SELECT fishery, year, list(name_key(period)) || list(lender_period) AS periods, count(age) > 0 AS is_by_age
    FROM catch_stratum
    GROUP BY fishery, year
) AS split USING (fishery, year)
WHERE NOT list_contains(periods, name_key(sampled.period)) AND (is_by_age OR code = 'shares-match-no-period')
GROUP BY sampled.fishery, sampled.year, code
UNION ALL BY NAME
SELECT DISTINCT 'warning' AS severity, pooled_stock AS subject, year, 'pooled-run-without-spawners' AS code, [] AS sources
FROM pooled_river
INNER JOIN (SELECT stock, year FROM escapement WHERE spawners IS NOT NULL) AS river USING (stock, year)
WHERE (pooled_stock, year) IN (SELECT (stock, year) FROM annual_run WHERE spawners IS NULL)
UNION ALL BY NAME
SELECT
    'error' AS severity, fishery AS subject, year, 'shares-of-another-species' AS code, share.species,
    list_sort(list(DISTINCT stock)) AS stocks, [] AS sources
FROM sampled_share AS share
INNER JOIN stock AS named USING (stock)
WHERE share.species <> named.species AND proportion > 0
GROUP BY fishery, year, share.species
UNION ALL BY NAME
SELECT
    'warning' AS severity, stock AS subject, min(year) AS year, 'stock-may-be-reporting-group' AS code,
    list_sort(list(DISTINCT uncaught.year)) AS years, list_sort(list(DISTINCT unmatched)) AS reporting_groups, [] AS sources
FROM (SELECT stock, year FROM escapement ANTI JOIN catch_by_stock USING (stock, year)) AS uncaught
INNER JOIN stock AS named USING (stock)
INNER JOIN (
    SELECT stock AS unmatched, year, species FROM sampled_share
    WHERE method = 'genetics' AND proportion >= 0.05 AND stock NOT IN (SELECT stock FROM escapement)
) AS share USING (year)
WHERE coalesce(share.species = named.species, true)
GROUP BY stock

-- Stored compositions that are stale, shares that split no catch, strata that no shares split, and interceptions that
-- are counted in some of a stock's years but not in others.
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
WHERE share.fishery IN (SELECT fishery FROM catch)
UNION ALL
SELECT
    'warning', catch.fishery, catch.year,
    format(
        '{} fish have no stock shares, so every stock''s catch here is unknown ({}). Load shares or ages with the same '
        || 'periods, or set shares_from_period, shares_from_fishery or shares_by_age_ratio.',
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
INNER JOIN catch
    ON catch.fishery = open.fishery AND catch.year = open.year AND catch.species IS NOT DISTINCT FROM open.species
WHERE catch.stock IS NULL AND list_contains(periods, coalesce(name_key(period), ''))
GROUP BY catch.fishery, catch.species, catch.year
UNION ALL
SELECT
    'warning', found.stock, min(run.year),
    format(
        '{} takes this stock, but has no catch on record in {} other year(s) up to {}. Those runs leave it out.',
        found.fishery, count(*), max(run.year)
    ),
    []
FROM (SELECT stock, fishery, list(year) AS years FROM catch_allocation WHERE is_estimated GROUP BY ALL) AS found
INNER JOIN annual_run AS run ON run.stock = found.stock
ANTI JOIN catch ON catch.fishery = found.fishery AND catch.year = run.year
WHERE run.run IS NOT NULL AND NOT list_contains(years, run.year)
GROUP BY found.stock, found.fishery

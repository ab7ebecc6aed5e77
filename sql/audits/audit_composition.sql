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
    []
FROM sampled_share AS share
ANTI JOIN catch_stratum AS stratum
    ON
        share.fishery IN (stratum.fishery, stratum.lender) AND stratum.year = share.year
        AND stratum.matched_species IS NOT DISTINCT FROM share.species
WHERE share.fishery IN (SELECT fishery FROM catch)
UNION ALL
SELECT
    'warning', fishery, year,
    format(
        '{} fish have no stock shares, so every stock''s catch here is unknown ({}). Load shares or ages with the same '
        || 'periods, or set shares_from_period, shares_from_fishery or shares_by_age_ratio.',
        coalesce(fish_text(sum(fish)), 'Some'),
        array_to_string(list_sort(list(coalesce('period ' || period, 'no period') || coalesce(', age '
            || age, '')))[:8], '; ')
    ),
    []
FROM catch_by_stratum
WHERE method = 'not allocated'
GROUP BY fishery, species, year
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

-- Reported age compositions whose shares do not sum to 100%, by more than rounding allows. The views rescale them.
SELECT
    CASE WHEN abs(sum(proportion) - 1) > 0.05 THEN 'error' ELSE 'warning' END AS severity,
    coalesce(fishery, stock) AS subject,
    year,
    format('The ages sum to {:.1f}%, not 100%. They are rescaled; look for a missing or mistyped share.',
        100 * sum(proportion)) AS finding,
    sources_of(load_id, sheet, line) AS sources
FROM reported_age_share
GROUP BY stock, fishery, species, year, load_id
HAVING abs(sum(proportion) - 1) > 0.0151

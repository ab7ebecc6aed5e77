-- Reported age compositions whose shares do not sum to 100%, by more than rounding allows. The views rescale them.
-- Codes: age-proportions-do-not-sum
SELECT
    CASE WHEN abs(sum(proportion) - 1) > 0.05 THEN 'error' ELSE 'warning' END AS severity,
    coalesce(fishery, stock) AS subject, year, 'age-proportions-do-not-sum' AS code, sum(proportion) AS total,
    sources_of(load_id, sheet, line) AS sources
FROM reported_age_share
GROUP BY stock, fishery, species, year, load_id
HAVING abs(sum(proportion) - 1) > 0.0151

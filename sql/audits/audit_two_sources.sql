-- Figures that two sources give differently, by more than a fish and a thousandth, with the rule that picks one.
-- Codes: sources-disagree, reported-spawners-not-used, reported-recruits-differ, reported-catch-differs
-- Codes: reported-run-differs, reported-return-at-age-differs, reported-returns-differ, later-load-leaves-blank
WITH reported AS (
    SELECT stock, year, concat_ws(' ', origin, maturity, quantity) AS quantity, NULL::INTEGER AS total_age, load_id, sheet, line, fish
    FROM reported_estimate
    ANTI JOIN (FROM estimate_part WHERE coalesce(origin, maturity) IS NULL) AS part USING (load_id, line, stock, year, quantity)
    WHERE fish IS NOT NULL AND (record IS NULL OR coalesce(origin, maturity) IS NULL)
    UNION ALL
    SELECT stock, year, quantity, NULL, max(load_id), min(sheet), min(line), sum(fish)
    FROM estimate_part
    GROUP BY stock, year, quantity, record
    UNION ALL
    SELECT stock, year, concat_ws(' ', origin, maturity, purpose, 'removals'), NULL, load_id, sheet, line, fish FROM removal
    UNION ALL
    SELECT stock, year, 'spawners', NULL, max(load_id), min(sheet), min(line), sum(spawners)
    FROM (FROM area_escapement QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year, name_key(area))) AS latest
    GROUP BY stock, year
    UNION ALL
    SELECT stock, year, 'return', total_age, load_id, min(sheet), min(line), sum(fish)
    FROM reported_return_cell
    WHERE fish IS NOT NULL
    GROUP BY stock, year, total_age, load_id
),

pair AS (
    SELECT
        stock, year, 'sources-disagree' AS code, quantity, total_age, min(fish) AS one, max(fish) AS other,
        sources_of(load_id, sheet, line) AS sources
    FROM reported
    GROUP BY stock, year, quantity, total_age
    HAVING count(*) > 1
    UNION ALL
    SELECT stock, year, 'reported-spawners-not-used', quantity, NULL, fish, spawners, [source_row(load_id, sheet, line)]
    FROM reported_total
    INNER JOIN escapement USING (stock, year)
    WHERE quantity = 'spawners' AND abs(fish - jacks - spawners) > 1
    UNION ALL
    SELECT
        total.stock, year, 'reported-recruits-differ', quantity, NULL, fish, recruits_to_date / (1 - coalesce(mortality_rate, 0)),
        [source_row(load_id, sheet, line)]
    FROM reported_total AS total
    INNER JOIN brood_table AS brood ON brood.stock = total.stock AND brood.brood_year = total.year
    WHERE quantity = 'recruits' AND unseen_share < 0.01 AND total.stock IN (SELECT stock FROM return_by_age)
    UNION ALL
    SELECT stock, year, 'reported-catch-differs', quantity, NULL, total.fish, caught.fish, [source_row(load_id, sheet, line)]
    FROM reported_total AS total
    INNER JOIN (SELECT stock, year, strict_sum(fish) AS fish FROM catch_by_stock GROUP BY stock, year) AS caught USING (stock, year)
    WHERE quantity = 'catch'
    UNION ALL
    SELECT
        stock, year, 'reported-run-differs', quantity, NULL, total.fish, spawners + caught.fish + coalesce(removed.fish, 0),
        [source_row(load_id, sheet, line)]
    FROM reported_total AS total
    INNER JOIN escapement USING (stock, year)
    INNER JOIN (SELECT stock, year, strict_sum(fish) AS fish FROM catch_by_stock GROUP BY stock, year) AS caught USING (stock, year)
    LEFT JOIN yearly_removal AS removed USING (stock, year)
    WHERE quantity = 'run'
    UNION ALL
    SELECT stock, year, 'reported-return-at-age-differs', 'return', total_age, cell.fish, rebuilt.fish, cell.sources
    FROM (
        SELECT stock, year, total_age, sum(fish) AS fish, sources_of(load_id, sheet, line) AS sources
        FROM reported_return_cell
        GROUP BY stock, year, total_age, load_id
    ) AS cell
    INNER JOIN (SELECT stock, year, total_age, sum(fish) AS fish FROM reconstructed_return GROUP BY ALL) AS rebuilt
        USING (stock, year, total_age)
    UNION ALL
    SELECT stock, year, 'reported-returns-differ', 'return', NULL, cell.fish, run, sources
    FROM (
        SELECT stock, year, sum(fish) AS fish, count(fish) AS ages, sources_of(load_id, sheet, line) AS sources
        FROM reported_return_cell
        GROUP BY stock, year, load_id
        QUALIFY ages = max(ages) OVER (PARTITION BY stock, load_id)
    ) AS cell
    INNER JOIN annual_run USING (stock, year)
)

SELECT 'warning' AS severity, stock AS subject, year, code, quantity, total_age, one, other, sources
FROM pair
WHERE abs(one - other) > greatest(1, 0.001 * one)
UNION ALL BY NAME
-- Only if: FROM reported_estimate WHERE fish IS NULL
SELECT
    'warning' AS severity, stock AS subject, year, 'later-load-leaves-blank' AS code, quantity, used.fish, used.load_id,
    [source_row(used.load_id, used.sheet, used.line), source_row(blank.load_id, blank.sheet, blank.line)] AS sources
FROM reported_total AS used
INNER JOIN reported_estimate AS blank USING (stock, year, quantity)
WHERE blank.fish IS NULL AND used.fish IS NOT NULL AND blank.load_id > used.load_id

-- What becomes of each row of recoveries. A row with no stock takes it from the rules for its area and day.
-- Rules may share a row among stocks, and what they leave has no stock.
-- Tags that are left out count as unreported.
-- Key: scenario, load_id, sheet, line, stock, fate
WITH rule AS (
    SELECT
        *,
        coalesce(first_day, '01-01') AS from_day,
        coalesce(last_day, '12-31') AS to_day,
        replace(regexp_replace(name_key(area), '([%_!])', '!\1', 'g'), '*', '%') AS pattern
    FROM recovery_rule_in_force
),

recovery AS (
    SELECT scenario.scenario, linked_recovery.*, strftime(date, '%m-%d') AS day FROM linked_recovery CROSS JOIN scenario
),

rule_shares AS (
    SELECT
        recovery.scenario,
        recovery.load_id,
        recovery.sheet,
        recovery.line,
        sum(rule.proportion) AS covered,
        list(struct_pack(stock := rule.stock, kind := rule.kind, share := rule.proportion)) AS parts
    FROM recovery
    INNER JOIN rule
        ON
            rule.scenario = recovery.scenario AND name_key(recovery.area) LIKE pattern ESCAPE '!'
            AND coalesce(rule.species = recovery.species, true)
            AND recovery.year BETWEEN coalesce(first_year, 1850) AND coalesce(last_year, 2149)
    WHERE
        recovery.stock IS NULL AND recovery.kind = 'fishery' AND recovery.left_out IS NULL
        AND CASE
            WHEN first_day IS NULL AND last_day IS NULL THEN true
            WHEN from_day <= to_day THEN day BETWEEN from_day AND to_day
            ELSE day >= from_day OR day <= to_day
        END
    GROUP BY recovery.scenario, recovery.load_id, recovery.sheet, recovery.line
),

split AS (
    SELECT
        recovery.*,
        covered,
        unnest(CASE
            WHEN covered IS NULL OR covered > 1.002 THEN [{'stock': stock, 'kind': kind, 'share': 1.0::DOUBLE}]
            WHEN covered < 0.998 THEN list_append(parts, {'stock': NULL::VARCHAR, 'kind': kind, 'share': 1 - covered})
            ELSE parts
        END) AS part
    FROM recovery
    LEFT JOIN rule_shares
        ON
            rule_shares.scenario = recovery.scenario AND rule_shares.load_id = recovery.load_id AND rule_shares.line = recovery.line
            AND rule_shares.sheet IS NOT DISTINCT FROM recovery.sheet
)

SELECT
    scenario,
    species,
    year,  -- Year of release.
    fishery,  -- Where it was released.
    tag,  -- The number on the tag; empty for a count.
    release_date,  -- When it was released.
    date,  -- When it was recovered.
    travel_days,  -- Days between the two.
    area,  -- Where it was recovered.
    part.stock AS stock,
    CASE
        WHEN left_out IS NOT NULL THEN left_out
        WHEN covered > 1.002 THEN 'rules overlap'
        WHEN part.kind = 'recaptured' THEN 'recaptured'
        WHEN part.stock IS NULL THEN 'no stock'
        ELSE 'terminal'
    END AS fate,  -- terminal or recaptured, if it is used; otherwise why it is not.
    sum(fish * part.share / CASE WHEN covered BETWEEN 0.998 AND 1.002 THEN covered ELSE 1 END) AS fish,  -- Tags.
    load_id,
    sheet,
    line
FROM split
GROUP BY ALL

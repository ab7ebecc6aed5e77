-- Chapman's estimate of abundance, (marked + 1) (caught + 1) / (recaptured + 1) - 1, with Seber's variance.
-- It is given with the strata pooled, and as the sum of each stratum's own.
-- With no recaptures, in the pool or in any stratum, there is no estimate.
-- The limits are Sadinle's. Those of a sum lie at the root sum of squares of the strata's distances to their own, on each side.
-- Method: Chapman 1951; Seber 1982; Sadinle 2009.
-- Key: stock, year, method
-- Separate for each: stock
WITH experiment AS (
    SELECT
        stock,
        year,
        grouping(stratum) = 1 AS is_pooled,
        sum(marked) AS m,
        sum(caught) AS c,
        sum(recaptured) AS r,
        -- Where nearly every mark is recaptured, a limit could otherwise lie on the wrong side of the estimate.
        greatest(chapman(m, c, r).fish - sadinle_limit(m, c, r, -z_90()), 0) AS below,
        greatest(sadinle_limit(m, c, r, z_90()) - chapman(m, c, r).fish, 0) AS above
    FROM (
        SELECT * FROM mark_recapture QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year)
    ) AS latest
    GROUP BY GROUPING SETS ((stock, year), (stock, year, stratum))
)

SELECT
    stock,
    year,
    CASE WHEN is_pooled THEN 'mark-recapture' ELSE 'stratified mark-recapture' END AS method,
    sum(m) AS marked,  -- Fish marked.
    sum(c) AS caught,  -- Fish examined for marks.
    sum(r) AS recaptured,  -- Marked fish among them.
    min(r) AS fewest_recaptured,  -- Recaptures in the stratum that has fewest.
    CASE WHEN min(r) > 0 THEN sum(chapman(m, c, r).fish) END AS fish,
    CASE WHEN min(r) > 0 THEN sqrt(sum(chapman(m, c, r).variance)) END AS se,
    CASE WHEN min(r) > 0 THEN greatest(fish - sqrt(sum(below * below)), sum(m + c - r)) END
        AS lower,  -- Lower 90% limit. It is never under the fish that were handled.
    fish + sqrt(sum(above * above)) AS upper  -- Upper 90% limit.
FROM experiment
GROUP BY stock, year, is_pooled

--: recaptured, caught, marked <- /latest.{role} by stock, year
--:
--: fish = (sum(marked) + 1) * (sum(caught) + 1) / (sum(recaptured) + 1) - 1 if method = 'mark-recapture'
--:   "Chapman's estimate, with any strata pooled. It needs a recapture."
--: fish = sum((marked + 1) * (caught + 1) / (recaptured + 1) - 1)
--:   "Chapman's estimate of each stratum. Each needs a recapture."
--:
--: se
--:   "Seber's standard error of Chapman's estimate, from the same counts."
--:   estimate <- fish
--:
--: lower, upper
--:   "Sadinle's transformed logit limit, from the same counts. Strata add the squares of their distances to it."
--:   estimate <- fish
--:
--: @latest is FROM mark_recapture QUALIFY load_id = max(load_id) OVER (PARTITION BY stock, year)
--: latest.marked, caught, recaptured = reported
--:   reported <- mark_recapture.{column} by source, stock, year, stratum

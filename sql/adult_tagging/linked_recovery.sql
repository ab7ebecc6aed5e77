-- Each row of recoveries with its release: the latest one of that tag number, or else as the row itself gives it.
-- A tag that is handed in twice counts once, and one that is out for over 300 days belongs to another year's run.
-- Key: load_id, sheet, line
WITH joined AS (
    SELECT
        recovery.* REPLACE (
            coalesce(released.fishery, recovery.fishery) AS fishery,
            coalesce(released.species, recovery.species, stock.species) AS species,
            coalesce(released.date, recovery.release_date) AS release_date,
            coalesce(released.year, run_year(year(recovery.release_date)::INTEGER, recovery.release_date, start), recovery.year)
                AS year
        ),
        recovery.year AS recovery_year,
        count(released.tag) OVER (PARTITION BY recovery.load_id, recovery.sheet, recovery.line,
            released.year) AS releases
    FROM dated_tag_recovery AS recovery
    LEFT JOIN stock ON stock.stock = recovery.stock
    LEFT JOIN run_year_start AS of_fishery ON of_fishery.fishery = recovery.fishery
    LEFT JOIN dated_tag_release AS released
        ON
            released.tag = recovery.tag AND released.year <= recovery.year
            AND coalesce(released.species = coalesce(recovery.species, stock.species), true)
    QUALIFY row_number() OVER (
        PARTITION BY recovery.load_id, recovery.sheet, recovery.line ORDER BY released.year DESC, released.species
    ) = 1
),

study AS (
    SELECT fishery, year, list(DISTINCT coalesce(species, '')) AS tagged FROM dated_tag_release GROUP BY fishery, year
),

matched AS (
    SELECT
        joined.* EXCLUDE (species),
        CASE WHEN len(tagged) = 1 AND (species IS NULL OR tagged[1] = '') THEN nullif(tagged[1], '') ELSE species END
            AS tagged_species,
        coalesce(list_contains(tagged, coalesce(tagged_species, '')), false) AS has_release,
        coalesce(date - release_date, travel_days) AS days
    FROM joined
    LEFT JOIN study USING (fishery, year)
)

SELECT
    tag,  -- The number on the tag; empty for a count.
    fishery,  -- Where it was released.
    tagged_species AS species,
    year,  -- Year of release.
    release_date,  -- When it was released.
    date,  -- When it was recovered.
    days AS travel_days,  -- Days between the two.
    stock,  -- The stock, if the source gives it.
    area,  -- Where it was recovered.
    kind,  -- fishery, recaptured, non-fishery or unusable, as the source has it.
    fish,  -- Tags.
    CASE
        WHEN releases > 1 THEN 'several releases'
        WHEN NOT has_release THEN 'no release'
        WHEN tag IS NOT NULL AND row_number() OVER (
            PARTITION BY tag, tagged_species, year, fishery ORDER BY kind = 'unusable', date, load_id, sheet, line
        ) > 1 THEN 'repeat'
        WHEN kind IN ('non-fishery', 'unusable') THEN kind
        WHEN days < 0 THEN 'before its release'
        WHEN date - release_date > 300 OR (date - release_date IS NULL AND recovery_year > year) THEN 'later year'
    END AS left_out,
    load_id,
    sheet,
    line
FROM matched

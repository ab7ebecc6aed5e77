/*
description = """A trap's season for `recapture`, a row a week: marks released, those recaptured in that week, and unmarked
fish caught. A blank is unknown. The fish are smolts unless `stage` says otherwise."""
required = ["stock", "year", "week", "marked", "recaptured", "unmarked"]
optional = ["species", "stage"]
signature = [[":marked", ":recaptured", ":unmarked"]]

[columns]
stage = { default = "smolt" }
week = { type = "whole", aliases = ["jweek", "julian week", "stat week", "stratum", "period", "time"], means = "The week, or another equal step, as a whole number." }
marked = { type = "fish", may_be_blank = true, aliases = ["n1", "marks", "released", "marks released", "tagged"], means = "Marked fish released." }
recaptured = { type = "fish", may_be_blank = true, aliases = ["m2", "recaptures", "recaps"], means = "Those caught again." }
unmarked = { type = "fish", may_be_blank = true, aliases = ["u2", "untagged", "unmarked catch", "unmarked fish"], means = "Unmarked fish caught; blank if the trap was out." }
*/
-- Refuse:
SELECT line, 'recaptured' AS name, recaptured AS value, 'is more than the fish that were marked' AS problem,
    'Correct the row. If marks were caught in later weeks, load a recapture-matrix.' AS remedy
FROM source
WHERE recaptured > marked
UNION ALL
SELECT line, 'week', week, 'is given twice', 'Give each week one row.' FROM source
QUALIFY line > min(line) OVER (PARTITION BY name_key(stock), year, stage, week);

-- Into: capture_history
SELECT
    line, stock, species, year, stage,
    unnest(['marked', 'recaptured', 'unmarked']) AS kind,
    unnest([week, week, NULL])::VARCHAR AS marked_in,
    unnest([NULL, week, week])::VARCHAR AS caught_in,
    unnest([marked - seen, seen, unmarked]) AS fish
FROM (SELECT *, CASE WHEN marked = 0 THEN 0 ELSE recaptured END AS seen FROM source) AS weeks

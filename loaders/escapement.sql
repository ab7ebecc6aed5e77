/*
description = """A stock's yearly escapement. Catch above the counter is subtracted from `fish`, where an assumption
says there is some; a column headed `spawners` is taken as already net of it."""
required = ["stock", "year"]
one_of = [["fish", "spawners"]]
optional = ["species", "se", "cv", "method", "note"]

[columns.year]
also = ["brood year"]

[columns.fish]
more_aliases = ["escapement", "esc", "total escapement", "weir count", "tower count", "sonar count", "inriver run", "passage"]

[columns.spawners]
aliases = ["spawner", "spawn", "spawning escapement", "total spawners"]

[columns.se]
more_aliases = ["escapement se", "spawners se", "se escapement"]

[columns.cv]
more_aliases = ["escapement cv", "spawners cv", "cv escapement", "cv e"]
*/
-- Into: reported_estimate
SELECT
    line,
    stock,
    species,
    year,
    CASE WHEN spawners IS NULL THEN 'escapement' ELSE 'spawners' END AS quantity,
    coalesce(spawners, fish) AS fish,
    coalesce(se, coalesce(spawners, fish) * cv) AS se,
    method,
    note
FROM source

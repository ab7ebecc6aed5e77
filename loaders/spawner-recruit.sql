/*
description = "Spawners and the recruits they produced, by brood year. Leave the recruits of an incomplete brood blank."
required = ["stock", "brood_year", "spawners", "recruits"]
optional = ["species", "spawners_cv"]
stock_from_sheet = true

[columns.recruits_cv]
type = "cv"
means = "CV of the recruits."
aliases = ["cv r", "cv recruits"]
*/
-- Into: reported_estimate
SELECT line, stock, species, brood_year AS year, 'spawners' AS quantity, spawners AS fish, spawners * spawners_cv AS se
FROM source
UNION ALL
SELECT line, stock, species, brood_year, 'recruits', recruits, recruits * recruits_cv FROM source

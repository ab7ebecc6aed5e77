-- The fisheries that have data.
-- Key: fishery
SELECT
    named.name AS fishery,
    arg_max(described.sector, described.load_id) AS sector,  -- Commercial, subsistence, sport and so on.
    arg_max(described.region, described.load_id) AS region,
    arg_max(described.note, described.load_id) AS note
FROM name_record AS named
LEFT JOIN fishery_description AS described ON described.fishery = named.name
WHERE named.kind = 'fishery' AND named.has_data
GROUP BY named.name

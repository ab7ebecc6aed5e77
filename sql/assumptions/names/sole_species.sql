-- The species, if the warehouse names only one. Mixed catches and shares that state none are then taken to be of it.
WITH named AS (
    SELECT species FROM name_record
    UNION ALL
    SELECT species FROM catch
    UNION ALL
    SELECT species FROM result_composition
)

SELECT CASE WHEN min(species) = max(species) THEN min(species) END AS species FROM named

-- The characters of each reading: those derived from its circuli, and those that were loaded ready-made.
-- A character that needs a circulus the scale lacks has no row. A scale that reaches the sea with no plus growth has zero.
-- A ready-made character comes before a derived one of the same name.
-- Method: Merritt, Wilcock and Brannian 1987, Appendix Table 1.
-- Key: fish_key, reader, character
WITH zoned AS (
    SELECT
        *,
        zone_steps(circuli, 'freshwater 1') AS fresh,
        zone_steps(circuli, 'freshwater 2') AS fresh_2,
        zone_steps(circuli, 'freshwater') AS all_fresh,
        zone_steps(circuli, 'marine 1') AS sea,
        list_sum(zone_steps(circuli, 'marine 2')) AS sea_2_width,
        list_sum(zone_steps(circuli, 'marine 3')) AS sea_3_width,
        list_sum(zone_steps(circuli, 'marine')) AS all_sea_width,
        zone_steps(circuli, 'plus') AS plus,
        CASE WHEN len([part FOR part IN circuli IF coalesce(part['zone'], 'plus growth') = 'plus growth']) = 0
            AND all_sea_width IS NOT NULL THEN 0 END AS no_plus
    FROM scale_reading
),

zone_width AS (
    SELECT
        *,
        list_sum(fresh) AS fresh_width,
        list_sum(sea) AS sea_width,
        coalesce(len(plus), no_plus) AS plus_circuli,
        coalesce(list_sum(plus), no_plus) AS plus_width,
        [list_sum(fresh[:place]) FOR place IN range(1, len(fresh) + 1)] AS to_fresh,
        [list_sum(sea[:place]) FOR place IN range(1, len(sea) + 1)] AS to_sea
    FROM zoned
),

spanned AS (
    SELECT
        fish_key,
        reader,
        character,
        CASE zone WHEN 'marine' THEN to_sea ELSE to_fresh END AS reach,
        CASE WHEN first_circulus < 0 THEN len(reach) + first_circulus ELSE first_circulus END AS start,
        reach[coalesce(last_circulus, -1)] - CASE WHEN start = 0 THEN 0 WHEN start > 0 THEN reach[start] END AS span,
        CASE WHEN is_share THEN ratio(span, reach[-1]) ELSE span END AS value
    FROM zone_width
    INNER JOIN character_kind ON zone IS NOT NULL
    WHERE circuli IS NOT NULL
),

others AS (
    SELECT
        fish_key,
        reader,
        unnest(map_entries(MAP {
            'freshwater_circuli': len(fresh),
            'freshwater_width': fresh_width,
            'freshwater_spacing': fresh_width / len(fresh),
            'freshwater_circuli_in_first_three_quarters': len([own FOR own IN to_fresh IF own <= 0.75000001 *
                fresh_width]),
            'freshwater_widest_gap': list_max(fresh[2:]),
            'freshwater_widest_gap_share': ratio(list_max(fresh[2:]), fresh_width),
            'freshwater_2_circuli': len(fresh_2),
            'freshwater_2_width': list_sum(fresh_2),
            'plus_growth_circuli': plus_circuli,
            'plus_growth_width': plus_width,
            'all_freshwater_circuli': len(all_fresh) + plus_circuli,
            'all_freshwater_width': list_sum(all_fresh) + plus_width,
            'freshwater_width_share': ratio(fresh_width, list_sum(all_fresh) + plus_width),
            'marine_circuli': len(sea),
            'marine_width': sea_width,
            'marine_spacing': sea_width / len(sea),
            'marine_circuli_in_first_half': len([own FOR own IN to_sea IF own <= 0.50000001 * sea_width]),
            'marine_widest_gap': list_max(sea),
            'marine_widest_gap_share': ratio(list_max(sea), sea_width),
            'marine_2_width': sea_2_width,
            'marine_3_width': sea_3_width,
            'all_marine_width': all_sea_width,
            'marine_width_share': ratio(sea_width, all_sea_width),
            'marine_2_width_share': ratio(sea_2_width, all_sea_width)
        })) AS entry
    FROM zone_width
    WHERE circuli IS NOT NULL
),

found AS (
    SELECT fish_key, reader, character, value, 1 AS place FROM spanned
    UNION ALL
    SELECT fish_key, reader, entry['key'], entry['value'], 1 FROM others
    UNION ALL
    SELECT fish_key, reader, unnest(measured, max_depth := 2), 0 FROM zone_width
)

SELECT
    fish_key,
    reader,
    character,
    arg_min(value, place) AS value  -- The measurement.
FROM found
WHERE value IS NOT NULL
GROUP BY fish_key, reader, character

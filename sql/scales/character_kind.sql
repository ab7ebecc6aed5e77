-- The characters that are derived from circuli, each with a number that `compose scales --characters` takes for its name.
-- A span runs between two circuli of a zone: 0 is the zone's start, and a negative number counts back from its edge.
-- Key: character
WITH span (zone, number, first_circulus, last_circulus) AS (
    VALUES
    ('freshwater', 3, 0, 2), ('freshwater', 4, 0, 4), ('freshwater', 5, 0, 6), ('freshwater', 6, 0, 8),
    ('freshwater', 7, 2, 4), ('freshwater', 8, 2, 6), ('freshwater', 9, 2, 8), ('freshwater', 10, 4, 6),
    ('freshwater', 11, 4, 8), ('freshwater', 12, -4, NULL), ('freshwater', 13, -2, NULL),
    ('freshwater', 14, 2, NULL), ('freshwater', 15, 4, NULL),
    ('marine', 72, 0, 3), ('marine', 73, 0, 6), ('marine', 74, 0, 9), ('marine', 75, 0, 12), ('marine', 76, 0, 15),
    ('marine', 77, 3, 6), ('marine', 78, 3, 9), ('marine', 79, 3, 12), ('marine', 80, 3, 15),
    ('marine', 81, 6, 9), ('marine', 82, 6, 12), ('marine', 83, 6, 15), ('marine', 84, -6, NULL), ('marine', 85, -3,
        NULL),
    ('marine', 86, 3, NULL), ('marine', 87, 9, NULL), ('marine', 88, 15, NULL)
),

named AS (
    SELECT
        *,
        zone || '_' || CASE
            WHEN first_circulus < 0 THEN 'last_' || -first_circulus
            ELSE coalesce('c' || nullif(first_circulus, 0), 'start') || '_' || coalesce('c' || last_circulus, 'edge')
        END AS name
    FROM span
),

other (number, name) AS (
    VALUES
    (1, 'freshwater_circuli'), (2, 'freshwater_width'), (27, 'freshwater_spacing'),
    (28, 'freshwater_circuli_in_first_three_quarters'), (29, 'freshwater_widest_gap'), (30,
        'freshwater_widest_gap_share'),
    (NULL, 'freshwater_2_circuli'), (NULL, 'freshwater_2_width'), (61, 'plus_growth_circuli'), (62,
        'plus_growth_width'),
    (65, 'all_freshwater_circuli'), (66, 'all_freshwater_width'), (67, 'freshwater_width_share'),
    (70, 'marine_circuli'), (71, 'marine_width'), (105, 'marine_spacing'), (106, 'marine_circuli_in_first_half'),
    (107, 'marine_widest_gap'), (108, 'marine_widest_gap_share'), (109, 'marine_2_width'), (110, 'marine_3_width'),
    (111, 'all_marine_width'), (112, 'marine_width_share'), (113, 'marine_2_width_share')
)

SELECT
    name AS character,  -- Its name. Freshwater and marine, with no number, are the first year of each.
    number,  -- Its number, by which characters are also put in order.
    zone,  -- For a span: freshwater or marine.
    first_circulus,  -- Where the span starts.
    last_circulus,  -- Where it ends; empty for the zone's edge.
    false AS is_share  -- True if the span is divided by the zone's width.
FROM named
UNION ALL
SELECT name || '_share', number + CASE zone WHEN 'marine' THEN 18 ELSE 13 END, zone, first_circulus, last_circulus, true
FROM named
WHERE number NOT IN (14, 15, 87, 88)
UNION ALL
SELECT name, number, NULL, NULL, NULL, NULL FROM other

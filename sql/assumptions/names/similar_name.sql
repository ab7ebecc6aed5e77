-- Pairs of stock, fishery or scenario names that nearly match, and may be one name typed two ways.
-- They differ in punctuation, in a closing word such as "River", or by one slip of the keys.
-- Names with different numbers in them, or different lone letters, are meant to differ.
-- Key: kind, name, other
WITH named AS (
    SELECT
        kind,
        name,
        regexp_replace(strip_accents(name_key(name)), ' (r|river|ck|cr|creek|lk|lake)\.?$|[^\pL\pN]', '',
            'g') AS letters,
        regexp_replace(strip_accents(name_key(name)), '[^\pL\pN]', '', 'g') AS all_letters,
        array_to_string(regexp_extract_all(name_key(name), '\d+|\b[a-z]$|\b[ivx]+$'), ' ') AS numbers
    FROM (SELECT DISTINCT kind, name FROM name_record) AS spelled
)

SELECT
    one.kind,  -- stock, fishery or scenario.
    one.name,  -- One spelling.
    two.name AS other  -- The other.
FROM named AS one
INNER JOIN named AS two
    ON
        two.kind = one.kind AND two.name > one.name
        AND rtrim(two.numbers, 'r') = rtrim(one.numbers, 'r')
WHERE
    CASE WHEN abs(length(one.letters) - length(two.letters)) < 2
        THEN damerau_levenshtein(one.letters, two.letters) <= (length(one.letters) > 4)::INTEGER END
    OR CASE WHEN abs(length(one.all_letters) - length(two.all_letters)) < 2 AND length(one.all_letters) > 4
        THEN damerau_levenshtein(one.all_letters, two.all_letters) <= 1 END

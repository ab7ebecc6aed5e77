/*
description = """ADF&G tower counts: three shifts a day, and a column for each of a shift's eight hours.
A blank is a period that was missed. Periods last 20 minutes unless --set minutes says otherwise."""
required = ["stock", "date", "shift"]
optional = ["species", "site"]
one_row_per = ["stock", "site", "date", "hour"]

[columns.date]
more_aliases = ["day"]

[columns.shift]
type = "whole"
means = "Shift of the day, 1 to 3."

[columns.minutes]
type = "number"
means = "Minutes counted in each hour."
default = "20"

[wide]
headings = "period"
may_be_negative = true
*/
-- Refuse:
SELECT line, 'shift' AS name, shift AS value, 'is not a shift' AS problem, 'Number the shifts 1, 2 and 3.' AS remedy
FROM source
WHERE shift NOT BETWEEN 1 AND 3
UNION ALL
SELECT line, heading, written, 'lies outside periods 1 to 8', 'Load other layouts as tower-count, one hour a row.'
FROM cell
WHERE heading_number NOT BETWEEN 1 AND 8
UNION ALL
SELECT line, 'minutes', minutes, 'is not a part of an hour', 'Give the minutes counted: over 0, and at most 60.'
FROM source
WHERE minutes <= 0 OR minutes > 60;

-- Into: period_count
SELECT line, stock, species, site, year, date, 8 * (shift - 1) + heading_number - 1 AS hour, minutes, value AS fish
FROM source
INNER JOIN cell USING (line)

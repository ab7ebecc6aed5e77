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
SELECT line, 'shift' AS name, shift AS value, 'not-a-shift' AS code
FROM source
WHERE shift NOT BETWEEN 1 AND 3
UNION ALL
SELECT line, heading, written, 'not-a-period-of-a-shift'
FROM cell
WHERE heading_number NOT BETWEEN 1 AND 8
UNION ALL
SELECT line, 'minutes', minutes, 'minutes-out-of-range'
FROM source
WHERE minutes <= 0 OR minutes > 60;

-- Into: period_count
SELECT line, stock, species, site, year, date, 8 * (shift - 1) + heading_number - 1 AS hour, minutes, value AS fish
FROM source
INNER JOIN cell USING (line)

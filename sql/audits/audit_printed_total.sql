-- Totals printed in a file that are not the sum of their parts, by more than rounding each part allows. The parts are used.
-- Codes: printed-total-differs
SELECT
    'warning' AS severity, data_load.source AS subject, NULL::INTEGER AS year, 'printed-total-differs' AS code, heading, printed, summed,
    [source_row(load_id, sheet, line)] AS sources
FROM printed_total
INNER JOIN data_load USING (load_id)
WHERE abs(printed - summed) > 0.5 * least(parts, 8 + sqrt(parts)) + 1e-6

-- Where a stored row came from, as one value.
CREATE MACRO source_row(of_load, of_sheet, of_line) AS
{'load_id': of_load, 'sheet': of_sheet, 'line': of_line}

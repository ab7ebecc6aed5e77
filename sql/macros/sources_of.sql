-- The source rows of a group, as a list: the first 2,000 of them.
CREATE MACRO sources_of(of_load, of_sheet, of_line) AS
list_sort(list(source_row(of_load, of_sheet, of_line)))[:2000]

"""Where the table is in a sheet, and which import script reads it."""

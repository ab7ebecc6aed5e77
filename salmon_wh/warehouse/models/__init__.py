"""The models of sql/ in a warehouse: building them, keeping the stored ones up to date, and guarding their names.

Each model is a table or view in a private schema. Its public name is a view of that, which fails if a table beneath
it has changed since the last refresh. See docs/developing.md.
"""

SCHEMA = "wh_model"  # Not "model": DuckDB could not tell that from a file named model.duckdb.

# Variables of a connection.
STOCKS = "salmon_wh_stocks"  # While it is set, a model that is separate for each stock reads only these.
NO_CHANGES = "salmon_wh_no_changes"  # While it is set, the guards read this empty view and hash no table.

# These models are slow to plan, so salmon-wh keeps their rows, in these tables, each time that it checks the results.
CHECKED = {"changed_input": "result_input_change", "changed_item": "result_change"}

ASSUMED = "assumed "  # Among a model's needs, this comes before a kind of assumption.
OUT_OF_DATE = "Out of date: "

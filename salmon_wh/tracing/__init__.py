"""Where a figure came from: the values behind one row of a view, and the views behind a column."""

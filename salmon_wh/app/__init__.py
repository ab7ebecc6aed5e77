"""The app: a thin front over the Python API, in the browser, on this computer only."""

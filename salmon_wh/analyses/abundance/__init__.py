"""Runs that nobody counts whole: reconstructions, and stratified mark-recapture."""

"""Escapement goals. `goal.compute` is the way in."""

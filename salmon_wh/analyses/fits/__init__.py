"""Spawner-recruit fits. `fit.compute` is the way in."""

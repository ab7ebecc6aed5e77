"""Genetic stock identification, by the conditional model of the R package rubias (Moran and Anderson 2019)."""

"""Bayesian spawner-recruit models: their priors, their samplers, and whether chains have converged."""

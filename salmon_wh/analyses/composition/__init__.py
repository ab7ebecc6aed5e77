"""Whose fish a mixed fishery caught, from tags, scales or other measured characters."""

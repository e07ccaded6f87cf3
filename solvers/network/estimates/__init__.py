"""Bounds and estimates, for networks that are too much for the exact methods."""

"""Sweeps: a grid of values, or random samples of them."""

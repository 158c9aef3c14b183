"""Comparisons of controllers on a fixed suite."""

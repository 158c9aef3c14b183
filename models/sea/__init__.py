"""Irregular waves, and a vessel's response to them."""

"""Readers of the files that a scenario names: robots, policies, vessels and recordings."""

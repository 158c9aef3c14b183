"""Checks of whether a policy is wired correctly, from its response on a still deck."""

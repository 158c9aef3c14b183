"""Scenarios as learning environments, and policies as controllers."""

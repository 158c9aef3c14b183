"""Sealegs."""

"""Policies as their training frameworks export them. Each reader yields the keys of a policy file."""

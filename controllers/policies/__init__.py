"""Learned policies: a network and a file that describes it."""

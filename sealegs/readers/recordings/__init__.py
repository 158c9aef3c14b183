"""Read a recording's file, and turn it into a deck's motion."""

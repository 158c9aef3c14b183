"""From a recording's file to a deck motion."""

"""Read a table of text as named columns with units, for recordings, vessels and climates alike."""

"""What exists physically: robots, the deck and its motions."""

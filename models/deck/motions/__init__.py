"""The kinds of motion of one axis of the deck. Lengths are in metres, and angles in radians."""

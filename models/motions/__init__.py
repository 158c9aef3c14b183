"""How a deck moves. A motion is one coordinate as a function of time."""

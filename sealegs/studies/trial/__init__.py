"""Sea trials: the operating limit, the ship's own limits, and operability."""

"""Many episodes: sweeps, margins and comparisons, on local cores or a cluster."""

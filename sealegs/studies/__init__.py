"""Studies of many episodes. Each runs on the one runner, and returns its results."""

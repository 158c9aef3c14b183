"""Run one episode, judge it, and save it."""

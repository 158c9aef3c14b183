"""From a scenario to an experiment: its deck, its start and its controller."""

"""The public functions, which run an episode or a study and then save and report it."""

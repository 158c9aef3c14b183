"""What to try: the scenario schema, its loader and the built-in scenarios."""

"""What to try: the scenario schema, file readers and the built-in scenarios."""

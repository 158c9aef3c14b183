"""State estimation for the built-in controllers: the base, the contact forces, the deck and its friction."""

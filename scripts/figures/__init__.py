"""The manual's measured tables and pictures, by subject. `scripts/make_figures.py` runs them."""

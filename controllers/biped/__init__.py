"""`robust` for any biped: with ankles or without, in a plane or in space."""

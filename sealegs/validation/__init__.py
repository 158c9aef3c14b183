"""The evidence that the physics and the paper's claims hold: an independent reference model, and checks."""

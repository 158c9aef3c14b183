"""Which torques: constrained dynamics, I/O linearization and the walking controllers."""

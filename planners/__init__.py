"""Where to step: the ALIP, its orbits and gains, footstep laws and swing patterns. No MuJoCo."""

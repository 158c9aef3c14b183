"""Read a robot's MJCF or URDF file, and analyse it into a `Robot`."""

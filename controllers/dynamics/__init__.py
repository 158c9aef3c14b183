"""Rigid-body dynamics, computed by MuJoCo on a controller's own nominal model."""

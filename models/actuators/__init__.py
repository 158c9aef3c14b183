"""The actuator models between a controller's commands and the plant's motors."""

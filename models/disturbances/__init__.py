"""The disturbances that a scenario applies to the robot, beside the deck's motion."""

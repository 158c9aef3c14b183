"""What the robot did, from the plant's true state. Nothing here depends on the controller."""

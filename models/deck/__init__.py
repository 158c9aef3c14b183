"""The moving deck: its kinematics, its commanded motion, its servos and its outline."""

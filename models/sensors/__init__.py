"""The sensor models between the plant's true state and what a controller reads."""

"""Studies of the blade alone."""

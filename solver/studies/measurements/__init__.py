"""Studies of what the lab measures."""

"""Studies of the project's wind."""

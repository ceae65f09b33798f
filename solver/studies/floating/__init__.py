"""Studies of the floating turbine."""

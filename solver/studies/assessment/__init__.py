"""Studies that score competing turbines."""

"""Studies of the blade and the turbine in wind."""

"""Studies of the probability of failure."""

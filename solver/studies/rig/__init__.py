"""Studies of the fatigue test and its targets."""

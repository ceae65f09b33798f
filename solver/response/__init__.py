"""The blade's and the turbine's response to wind, in time and in frequency."""

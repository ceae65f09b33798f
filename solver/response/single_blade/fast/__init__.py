"""Vectorised simulation of many samples of the fixed-speed or parked blade."""

"""The running test: from a logger's samples to damage, trends and stop limits."""

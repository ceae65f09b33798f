"""The blade on its stand, with a batch of layouts on it."""

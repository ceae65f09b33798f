"""The search for positions and sizes of fixtures."""

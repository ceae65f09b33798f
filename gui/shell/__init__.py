"""The main window and what it does besides showing tabs."""

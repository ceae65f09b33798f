"""The sentences, result tables and drawings that the window, the terminal and the report share."""
